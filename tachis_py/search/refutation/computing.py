"""Conditions at one input, as `by_computing` of `theories/sides/witness.v` reads them."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.formula import FALSE, TRUE, Apply, Formula, apply, number
from tachis_py.search.arithmetic.branch import Refutation
from tachis_py.search.arithmetic.inequalities import UnprovedError, prove
from tachis_py.search.arithmetic.laws import learn_about
from tachis_py.search.arithmetic.polynomial import LARGEST_FOLDED, Atom, Poly, lift, of_atom
from tachis_py.search.classes import LAWS
from tachis_py.search.facts.obligations import Obligation, context
from tachis_py.search.limits import Budget, GaveUpError
from tachis_py.search.symbolic.claims import encode


def computed(condition: Formula, at: Inputs, budget: Budget) -> tuple[Refutation, ...] | None:
    """What Coq needs to be told, which is nothing but for logarithms and roots; or else None."""
    try:
        goal = encode(_folded(condition, at), {})
    except (GaveUpError, UndecidedError):
        return None
    if goal.is_constant:
        return () if goal.constant >= 0 else None
    branch = Obligation("cost", context([]), goal, None).branch(LAWS)
    for atom in dict.fromkeys(_atoms(goal)):
        inner = atom.operands[0]
        if atom.kind == "Sqrt" and inner.is_constant and inner.constant >= 0:
            near = enclose(apply("sqrt", number(Fraction(inner.constant))), {})
            branch.use("SqrtAbove", [inner, lift(near.low)], of_atom(atom) - near.low)
            branch.use("SqrtBelow", [inner, lift(near.high)], near.high - of_atom(atom))
        elif atom.kind == "Log2":
            learn_about(branch, atom)
    try:
        return (prove(branch, budget),)
    except UnprovedError:
        return None


def _atoms(term: Poly) -> Iterator[Atom]:
    for atom in term.atoms:
        yield atom
        for operand in atom.operands:
            yield from _atoms(operand)


def _folded(formula: Formula, at: Inputs) -> Formula:
    parts = list(_parts(formula))
    for part in parts:
        if (
            part.operator in ("harmonic", "factorial")
            and _value(part.operands[0], at) > LARGEST_FOLDED
        ):
            raise UndecidedError
    if isinstance(formula, Apply) and any(part.operator in ("log2", "sqrt") for part in parts):
        return apply(formula.operator, *(_folded(each, at) for each in formula.operands))
    if formula.sort != "prop":
        return number(_value(formula, at))
    try:
        return TRUE if holds(formula, at) else FALSE
    except UndefinedError:
        return FALSE


def _value(formula: Formula, at: Inputs) -> Fraction:
    """What has no value is in a branch that is not taken."""
    try:
        return enclose(formula, at).low
    except UndefinedError:
        return Fraction(0)


def _parts(formula: Formula) -> Iterator[Apply]:
    if isinstance(formula, Apply):
        yield formula
        for operand in formula.operands:
            yield from _parts(operand)
