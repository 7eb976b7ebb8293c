"""From the credits that a run needs to a bound that a person would write.

What is needed is exact, and has a case for each boundary. Simpler terms are tried in turn,
and the first that is provably no smaller, and hardly larger at sample inputs, is the bound.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import chain, combinations, product
from typing import TypeAlias

from tachis_py.frontend.formula import Formula, definedness
from tachis_py.search.arithmetic.estimates import Point, estimate, objective
from tachis_py.search.arithmetic.inequalities import constrain
from tachis_py.search.arithmetic.linear_program import LinearProgram, fill
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    Atom,
    Poly,
    Rational,
    apply,
    content,
    ite,
    lift,
    negation,
    of_atom,
    total,
)
from tachis_py.search.arithmetic.summation import settled
from tachis_py.search.classes import LAWS
from tachis_py.search.facts.obligations import Context, Obligation, context
from tachis_py.search.limits import Budget, GaveUpError
from tachis_py.search.potentials.synthesis import Certifier, Solution
from tachis_py.search.presentation.notation import UnspeakableError, formula
from tachis_py.search.symbolic.claims import Goal

_MOST_CASES = 64
_SLACK = 0.02  # of the largest need among sample inputs of one size
_MINOR = 0.12  # the share of the largest term below which a term is first left out
_MIDDLING, _LARGE = 20, 200
_PLAIN_DENOMINATOR = 12
_NEAR = Fraction(1, 3)  # A constant that rounding moves further is mostly better left as it is.
_RAISES = (1, 2, 4, 8)


@dataclass(frozen=True)
class _Case:
    conditions: tuple[Poly, ...]
    value: Poly


_Cases: TypeAlias = list[_Case]


def bound(
    goal: Goal, solution: Solution, points: Sequence[Point], certifier: Certifier, budget: Budget
) -> Formula | None:
    here, unit = context(goal.assumed), solution.scale.unit
    exact = settled(solution.need, here.known)
    need = exact.substitute({a: _logarithm(a) for a in exact.all_atoms() if a.kind == "FloorLog2"})
    needed = [estimate(need, point.values) for point in points]
    largest = {
        p.size: max(n for n, q in zip(needed, points, strict=True) if q.size == p.size)
        for p in points
    }

    def is_close(candidate: Poly, from_size: float) -> bool:
        flat = max(estimate(candidate, [0] * goal.inputs), 0)
        for point, least in zip(points, needed, strict=True):
            value = estimate(candidate, point.values)
            # Where little is needed, a constant more matters little.
            room = _SLACK * largest[point.size] * (1 if 4 * least > largest[point.size] else 10)
            most = least + room if least else flat
            if value < least - 1e-6 * (1 + least) or (
                point.size >= from_size and value > most + 1e-6
            ):
                return False
        return True

    tried: set[Poly] = set()
    for candidate, from_size in _candidates(need, here, points, budget):
        if candidate in tried or not is_close(candidate, from_size):
            continue
        tried.add(candidate)
        try:
            found = formula(_times(candidate, unit), goal)
            goals = goal.term(definedness(found)), goal.term(found) - exact * unit
            if all(certifier.refutation(Obligation("cost", here, each, None)) for each in goals):
                return found
        except (UnspeakableError, GaveUpError):
            continue
    return None


def _times(term: Poly, unit: int) -> Poly:
    """The product, taken inside the cases of a term that is nothing but cases."""
    if term.atoms and term == of_atom(atom := term.atoms[0]) and atom.kind == "Ite":
        condition, yes, no = atom.operands
        if condition != yes:
            return ite(condition, _times(yes, unit), _times(no, unit))
    return term * unit


def _logarithm(floor: Atom) -> Poly:
    """What a claim can say that is no less than the floor of a logarithm."""
    return apply("Log2", floor.operands[0])


def _candidates(
    need: Poly, here: Context, points: Sequence[Point], budget: Budget
) -> Iterator[tuple[Poly, float]]:
    """Terms that may bound `need`, from the simplest, each with the size of the inputs
    from which it has to be close.
    """
    cases = _cases(need, here, ())
    exact = list(dict.fromkeys(case.value for case in cases or ()))
    values = [*dict.fromkeys(each for value in exact for each in _roundings(value))]
    for value in values:
        yield value, _MIDDLING
    for value in filter(None, values):
        yield (_hinge(value) if value.is_linear else value), _MIDDLING
    conditions = list(dict.fromkeys(c for case in cases or () for c in case.conditions))
    guarded = [
        reduce(lambda inner, condition: ite(condition, inner, 0), reversed(chosen), value)
        for count in (1, 2)
        for chosen in combinations(conditions[:12], count)
        for value in values[:12]
    ]
    is_linear = all(value.is_linear for value in values)
    fitted = _fitted(need, here, points, budget) if is_linear else []
    for candidate in [*fitted, *guarded]:
        yield candidate, _MIDDLING
    # One case may cover the others, and if it is plain then rounding would only loosen it.
    plain = [v for v in exact if v.is_linear and v.leaves and _is_plain(v)]
    for candidate in [*map(_hinge, plain), *fitted, *guarded]:
        yield candidate, _LARGE
    # What holds of large inputs may hold of the few small ones too, with a little more.
    for value in [] if is_linear else [v for v in values if v.leaves][:12]:
        for more, condition in product(_RAISES, conditions[:2]):
            yield ite(condition, value + more, 0), _MIDDLING
    for candidate in [] if is_linear else _fitted(need, here, points, budget):
        yield candidate, _LARGE
    yield (_merged(cases) if cases and len(cases) <= _MOST_CASES // 2 else need), math.inf
    yield need, math.inf


def _cases(term: Poly, here: Context, path: tuple[Poly, ...]) -> _Cases | None:
    term = settled(term, here.known)
    if not term.conditions:
        limits = {a: [here.known.lower_bound(of_atom(a) * s) for s in (1, -1)] for a in term.leaves}
        fixed = {
            a: lift(low) for a, (low, high) in limits.items() if low is not None and -low == high
        }
        return [_Case(path, term.substitute(fixed))]
    cases: _Cases = []
    condition = term.conditions[0]
    for outcome, fact in ((True, condition), (False, negation(condition))):
        side = _cases(term.decide({condition: outcome}), here.given(fact), (*path, fact))
        if side is None or len(cases := cases + side) > _MOST_CASES:
            return None
    return cases


def _merged(cases: _Cases, depth: int = 0) -> Poly:
    if len(cases) == 1:
        return cases[0].value
    condition = cases[0].conditions[depth]
    yes, no = (
        [c for c in cases if (c.conditions[depth] == condition) == side] for side in (True, False)
    )
    if len(yes) > len(no) and no[0].value:  # A chain of cases reads best from the first.
        condition, yes, no = no[0].conditions[depth], no, yes
    return ite(condition, _merged(yes, depth + 1), _merged(no, depth + 1))


def _is_plain(value: Poly) -> bool:
    return content(value).denominator <= _PLAIN_DENOMINATOR


def _roundings(value: Poly) -> list[Poly]:
    """From the plainest, but of two that are about as plain the smaller first."""
    finer = sorted([_aligned(value), _simplified(value)], key=lambda each: each.constant)
    return [_rounded(value), *finer, value]


def _rounded(value: Poly) -> Poly:
    """A little larger, to have a simple slope and a constant that is hardly more awkward."""
    if value.is_constant:
        return value
    if value.is_linear and len({c * c for c in value.direction.terms.values()}) == 1:
        value *= _simpler(scale := content(value.direction)) / scale
    else:
        value = Poly({m: _simpler(Fraction(c)) if m else c for m, c in value.terms.items()})
    denominator = content(value.direction).denominator
    denominator = denominator if denominator <= _PLAIN_DENOMINATOR else 1
    constant = Fraction(math.ceil(value.constant * denominator), denominator)
    if denominator > 1 and Fraction(1, 2 * denominator) <= constant - value.constant <= _NEAR:
        constant -= Fraction(1, 2 * denominator)
    return value.direction + constant


def _aligned(value: Poly) -> Poly:
    """A little larger, to be a simple multiple of a line with whole coefficients."""
    if len({c * c for c in value.direction.terms.values()}) != 1 or _simplified(value) == value:
        return _simplified(value)
    line = value * (1 / (scale := content(value.direction)))
    return (line.direction + math.ceil(line.constant)) * _simpler(scale)


def _simplified(value: Poly) -> Poly:
    if value.is_constant:
        return value
    return Poly({monomial: _simpler(Fraction(c)) for monomial, c in value.terms.items()})


def _simpler(number: Fraction) -> Fraction:
    """A fraction with small terms that is hardly larger, unless `number` is one itself."""
    if number.denominator <= _PLAIN_DENOMINATOR**2:
        return number
    above = (Fraction(math.ceil(number * d), d) for d in range(1, _PLAIN_DENOMINATOR**2))
    close = [each for each in above if each - number < abs(number) * _SLACK / 2]
    # One that is not plain in any case may as well be closer.
    best = (
        each
        for each in close
        if each.denominator <= _PLAIN_DENOMINATOR or each - number < abs(number) * _SLACK / 6
    )
    return next(chain(best, close), number)


def _hinge(value: Poly) -> Poly:
    scale = content(value)
    return ite(value * (1 / scale), value * (1 / scale), 0) * scale


def _fitted(need: Poly, here: Context, points: Sequence[Point], budget: Budget) -> list[Poly]:
    """Sums of a constant and of terms `max(..., 0)` that bound `need`, the shorter first."""
    kinks = [condition for condition in need.conditions if condition.is_linear]
    lines = [side for kink in kinks for side in (kink.direction, -kink.direction)]
    lines += (of_atom(a) * sign for a in need.atoms if not a.operands for sign in (1, -1))
    lines += (side for kink in kinks for side in (kink + 1, -kink))
    hinges = [hinge for line in lines if (hinge := settled(_hinge(line), here.known))]
    terms, found = list(dict.fromkeys(hinges)), list[Poly]()
    while weights := _least_sum([ONE, *terms], need, here, points, budget):
        found.insert(0, _rounded(total(term * weight for term, weight in weights.items())))
        used = {
            t: w * max(estimate(t, p.values) for p in points) for t in terms if (w := weights[t])
        }
        terms = [term for term in used if used[term] > _MINOR * max(used.values())]
        if len(terms) == len(used):
            break
    return found


def _least_sum(
    terms: list[Poly], need: Poly, here: Context, points: Sequence[Point], budget: Budget
) -> dict[Poly, Rational]:
    """Weights for a sum of `terms` that bounds `need`, or none. Earlier terms are preferred."""
    program = LinearProgram()
    penalties = (1e-4 * (1 + i / len(terms)) for i in range(len(terms)))
    weights = {
        t: program.coefficient(p, signed=False) for t, p in zip(terms, penalties, strict=True)
    }
    template = total(weight * term for term, weight in weights.items())
    try:
        constrain(Obligation("cost", here, template - need, None).branch(LAWS), program, budget)
    except GaveUpError:
        return {}
    solution = program.solve(objective(template, {p: p.size**-0.5 for p in points}), budget)
    return {} if solution is None else {t: fill(w, solution).constant for t, w in weights.items()}
