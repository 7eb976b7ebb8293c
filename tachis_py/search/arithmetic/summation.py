"""The mean of a term over a draw from any range, by finite calculus.

A primitive of `f` in `k` is an `F` with `F(k + 1) - F(k) = f(k)`. There is one for each
polynomial in `k`, for such a polynomial times a harmonic number, and for any term that
is made of these piece by piece.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from math import comb

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Poly,
    apply,
    divide,
    floor_divide,
    ite,
    lift,
    negation,
    of_atom,
    tightened,
    total,
)
from tachis_py.search.arithmetic.simplex import Simplex


class NoPrimitiveError(Exception):
    pass


def average(term: Poly, k: Atom, top: Poly, known: Simplex) -> tuple[Poly, Poly]:
    """The mean of `term` for `k` from 0 to `top`, and a primitive of `term` less that mean.

    `known` has the facts that hold before the draw.
    """
    varying = term.where(lambda monomial: any(k in atom.leaves for atom in monomial))
    primitive = _primitive(varying, k, known.extended(of_atom(k), top - of_atom(k)))
    whole = primitive.substitute({k: top + 1}) - primitive.substitute({k: ZERO})
    quotient, rest = divide(settled(whole, known), top + 1)
    mean = quotient + rest * apply("Inv", top + 1)
    return term - varying + mean, primitive - mean * of_atom(k)


def settled(term: Poly, known: Simplex) -> Poly:
    """The term without the branches that the facts rule out."""
    while outcomes := {
        condition: outcome
        for condition in term.conditions
        for outcome in (True, False)
        if known.implies(condition if outcome else -condition - 1)
    }:
        term = term.decide(outcomes)
    return term


def _primitive(term: Poly, k: Atom, known: Simplex) -> Poly:
    term = settled(term, known)
    atom = next((a for a in term.atoms if a.conditions and k in a.leaves), None)
    if atom is None:
        return _smooth_primitive(term, k, known)
    condition = atom.conditions[0]
    yes, no = (
        _primitive(term.decide({condition: outcome}), k, known.extended(fact))
        for outcome, fact in ((True, condition), (False, negation(condition)))
    )
    if k not in condition.leaves:
        return ite(condition, yes, no)
    slope, rest = _line(tightened(condition), k)
    edge = rest if abs(slope) == 1 else floor_divide(rest, lift(abs(slope)))
    above, below, first = (yes, no, -edge) if slope > 0 else (no, yes, edge + 1)
    return ite(of_atom(k) - first, above + (below - above).substitute({k: first}), below)


def _line(poly: Poly, k: Atom) -> tuple[int, Poly]:
    """The slope of an integer that is linear in `k`, and its value at 0."""
    slope = poly.coefficient(k)
    rest = poly - of_atom(k) * slope
    if k in rest.leaves or not poly.integral:
        raise NoPrimitiveError
    return int(slope), rest


def _smooth_primitive(term: Poly, k: Atom, known: Simplex) -> Poly:
    function = next((a for a in term.atoms if a.operands and k in a.leaves), None)
    if function is None:
        return _power_primitive(term, k)
    parts, argument = term.by_powers(function), function.operands[0]
    factor = parts.get(1, ZERO)
    tangled = any(atom.operands and k in atom.leaves for atom in factor.atoms)
    if function.kind != "Harmonic" or max(parts) > 1 or tangled or not known.implies(argument):
        raise NoPrimitiveError
    slope, rest = _line(argument, k)
    if abs(slope) != 1:
        raise NoPrimitiveError
    # By parts in the argument, which `k` stands for here: `sums` is 0 at 0, so has it as a factor.
    u = of_atom(k)
    sums = _power_primitive(factor.substitute({k: (u - rest) * slope}), k)
    reduced = total(part * (u + 1) ** (n - 1) for n, part in sums.by_powers(k).items())
    primitive = sums * apply("Harmonic", u) - _power_primitive(reduced, k)
    own = (
        primitive.substitute({k: argument})
        if slope > 0
        else -primitive.substitute({k: argument + 1})
    )
    return own + _smooth_primitive(parts.get(0, ZERO), k, known)


def _power_primitive(poly: Poly, k: Atom) -> Poly:
    return total(part * _power_sum(n, k) for n, part in poly.by_powers(k).items())


@cache
def _power_sum(n: int, k: Atom) -> Poly:
    """The sum of `j ** n` for `j` below `k`."""
    lower = total(_power_sum(i, k) * comb(n + 1, i) for i in range(n))
    return (of_atom(k) ** (n + 1) - lower) * Fraction(1, n + 1)
