"""`a ** b` as Python reads it. In a formula it has no value where `b` is negative."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TypeAlias

from tachis_py.frontend.formula import Apply, Formula, Number, apply, negated, number

# A sum of multiples of formulas. The constant is the multiple of None.
_Sum: TypeAlias = dict[Formula | None, Fraction]
_MOST_FACTS = 3  # that are added up to show one exponent not to be negative
_NEVER_NEGATIVE = ("len", "abs", "factorial")


def with_negative_powers(formula: Formula, known: Sequence[Formula]) -> Formula:
    """Spells out the other case of each power whose exponent may be negative where `known` holds.

    Raises `SortError` where that puts a fraction in the place of an integer.
    """
    if not isinstance(formula, Apply):
        return formula
    operator, parts = formula.operator, formula.operands
    contexts: list[Sequence[Formula]] = [[] for _ in parts]
    if operator == "and":
        contexts = [parts[:i] for i in range(len(parts))]
    elif operator == "or":
        contexts = [[negated(part) for part in parts[:i]] for i in range(len(parts))]
    elif operator == "if":
        contexts = [[], [parts[0]], [negated(parts[0])]]
    parts = tuple(
        with_negative_powers(part, [*known, *context]) if _has_power(part) else part
        for part, context in zip(parts, contexts, strict=True)
    )
    if operator == "**" and not _follows(_sum(parts[1]), list(_facts(known)), _MOST_FACTS):
        base, exponent = parts
        inverse = apply("/", number(1), apply("**", base, apply("neg", exponent)))
        return apply("if", apply(">=", exponent, number(0)), apply("**", *parts), inverse)
    return apply(operator, *parts)


def _has_power(formula: Formula) -> bool:
    if not isinstance(formula, Apply):
        return False
    return formula.operator == "**" or any(map(_has_power, formula.operands))


def _facts(conditions: Sequence[Formula]) -> Iterator[_Sum]:
    """Sums that the conditions keep from being negative."""
    for condition in conditions:
        match condition:
            case Apply("and", parts):
                yield from _facts(parts)
            case Apply("<" | "<=" | "==" | ">" | ">=" as order, [a, b]) if a.sort in (
                "int",
                "real",
            ):
                low, high = (b, a) if order[0] == ">" else (a, b)
                gap = order in ("<", ">") and a.sort == b.sort == "int"
                # One with a power in it may itself rest on the exponent's sign.
                if not _has_power(condition):
                    yield _sum(apply("-", apply("-", high, low), number(gap)))
                    yield from [_sum(apply("-", low, high))] * (order == "==")


def _sum(formula: Formula) -> _Sum:
    match formula:
        case Number(value):
            return {None: value}
        case Apply("+" | "-" as sign, [a, b]):
            return _plus(_sum(a), _sum(b), Fraction(1 if sign == "+" else -1))
        case Apply("*", [Number(factor), a] | [a, Number(factor)]):
            return _plus({}, _sum(a), factor)
        case Apply("neg", [a]):
            return _plus({}, _sum(a), Fraction(-1))
    return {formula: Fraction(1)}


def _plus(a: _Sum, b: _Sum, factor: Fraction) -> _Sum:
    return {term: a.get(term, Fraction(0)) + factor * b.get(term, 0) for term in a | b}


def _follows(goal: _Sum, facts: list[_Sum], depth: int) -> bool:
    """Whether it is a sum of positive multiples of facts, and of what is never negative."""
    doubtful = [
        term
        for term, factor in goal.items()
        if factor < 0 or (factor and term and not _is_natural(term, facts, depth))
    ]
    rests = (
        _plus(goal, fact, -goal[term] / fact[term])
        for term in [term for term in doubtful if term][:1] or [t for t in goal if t and goal[t]]
        for fact in facts
        if goal[term] * fact.get(term, 0) > 0
    )
    return not doubtful or (depth > 0 and any(_follows(rest, facts, depth - 1) for rest in rests))


def _is_natural(term: Formula, facts: list[_Sum], depth: int) -> bool:
    if not isinstance(term, Apply):
        return False
    signs = (_follows(_sum(part), facts, depth) for part in term.operands)
    if term.operator in ("*", "//", "%", "min", "**"):
        return all(signs)
    return term.operator in _NEVER_NEGATIVE or (term.operator == "max" and any(signs))
