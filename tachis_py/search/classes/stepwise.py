"""Bounds that jump: remainders such as `n % 5`, and tables over a variable with few values.

The terms that the user's hints propose are tried along with these.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.laws import (
    learn_about,
)
from tachis_py.search.arithmetic.polynomial import (
    Atom,
    Poly,
    indicator,
    of_atom,
    remainder,
)
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape
from tachis_py.search.symbolic.graph import Cut, Split, steps

_MOST_SAWTEETH = 3
_LONGEST_TABLE = 24


def _shapes(outline: Outline) -> Iterator[Shape]:
    cuts = [cut for cut in outline.graph.cuts if cut in outline.relevance.costly]
    terms = {cut: [*outline.hinted.get(cut, ()), *_sawteeth(cut)] for cut in cuts}
    tables = {cut: _table(outline, cut) for cut in cuts}
    if any(terms.get(cut) or tables.get(cut) for cut in outline.nodes):
        yield Shape("stepwise", 1, degree=1, terms=terms, steps=tables)


def _sawteeth(cut: Cut) -> list[Poly]:
    """For each test of a remainder, the remainders that jump where its outcome changes."""
    found = list[Poly]()
    for condition in (s.condition for s in steps(cut.script) if isinstance(s, Split)):
        for atom in condition.atoms if condition.leaves <= set(cut.symbols) else ():
            if atom.kind == "Div" and atom.operands[1].is_constant:
                (a, period), rest = atom.operands, remainder(*atom.operands)
                for side in (condition, -condition - 1):
                    if a.is_linear and (threshold := rest - side).is_constant:
                        found += [rest, remainder(a - threshold, period)]
    return list(dict.fromkeys(found))[:_MOST_SAWTEETH]


def _table(outline: Outline, cut: Cut) -> list[Poly]:
    """A step at each value of a variable that has few, which makes any function of it."""
    found = list[Poly]()
    for atom in sorted(outline.relevance.symbols[cut]) if cut.kind in ("loop", "entry") else ():
        low, high = (outline.known[cut].lower_bound(of_atom(atom) * sign) for sign in (1, -1))
        if low is not None and high is not None and -high - low <= _LONGEST_TABLE:
            found += (indicator(of_atom(atom) - v - 1) for v in range(int(low), int(-high)))
    return found


def _split_quotients(branch: Branch) -> bool | Poly:
    """Asks whether two quotients of nearly the same number are equal or 1 apart."""
    atoms = {atom for poly in [branch.goal, *branch.facts] for atom in poly.atoms}
    quotients = sorted(atom for atom in atoms if atom.kind == "Div")
    for a, b in combinations(quotients, 2):
        (top, divisor), (other, same) = a.operands, b.operands
        if divisor == same and divisor.is_constant and (top - other).is_constant:
            for atom in (a, b):
                learn_about(branch, atom)
            gap = of_atom(a) - of_atom(b)
            least = math.floor(Fraction((top - other).constant) / divisor.constant)
            near = branch.show(gap - least) and branch.show(least + 1 - gap)
            if near and not branch.show(least - gap) and not branch.show(gap - least - 1):
                return branch.known.conflict is not None or gap - least - 1
    return False


def _bound_quotient(branch: Branch, quotient: Atom) -> None:
    a, b = quotient.operands
    for law, sign in (("Quotient", 1), ("NegativeQuotient", -1)):
        if a.integral and b.integral and branch.show(b * sign - 1):
            branch.use(law, [a, b], remainder(a, b) * sign, (b - remainder(a, b)) * sign - 1)
    _round(branch, of_atom(quotient))


def _compare_quotients(branch: Branch, high: Atom, low: Atom) -> None:
    _round(branch, of_atom(high) - of_atom(low))


def _round(branch: Branch, integer: Poly) -> None:
    """Learns the least whole value of an integer, which a sum of facts alone does not give."""
    if branch.known.conflict is None and (least := branch.known.lower_bound(integer)) is not None:
        branch.show(integer - least)


CLASS = BoundClass(
    _shapes,
    Laws(
        steps=(_split_quotients,),
        bounds={"Div": _bound_quotient},
        orders={"Div": _compare_quotients},
    ),
)
