"""Conditions at one input, as `by_computing` of `theories/sides/witness.v` reads them."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.formula import FALSE, TRUE, Apply, Formula, apply, number
from tachis_py.search.arithmetic.branch import Refutation
from tachis_py.search.arithmetic.polynomial import LARGEST_FOLDED
from tachis_py.search.facts.obligations import Obligation, context
from tachis_py.search.limits import Budget, GaveUpError
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.symbolic.claims import encode


def computed(condition: Formula, at: Inputs, budget: Budget) -> tuple[Refutation, ...] | None:
    """What Coq needs to be told, which is nothing but for logarithms and roots; or else None."""
    try:
        goal = encode(_folded(condition, at), {})
    except (GaveUpError, UndecidedError):
        return None
    if goal.is_constant:
        return () if goal.constant >= 0 else None
    refutation = Certifier(budget).refutation(Obligation("cost", context([]), goal, None))
    return (refutation,) if refutation else None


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
