"""Arithmetic obligations: constraints on their unknowns, and once those are known, proofs.

Both split an obligation into the same kind of cases. In each, the goal must be a sum of
products of the facts with weights that are not negative (Handelman's form).
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from tachis_py.search.arithmetic import laws
from tachis_py.search.arithmetic.branch import Absurd, Branch, Cases, Refutation, absurd
from tachis_py.search.arithmetic.handelman import as_facts, products
from tachis_py.search.arithmetic.linear_program import LinearProgram, fill
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    Atom,
    Monomial,
    Poly,
    has_unknowns,
    lift,
    of_atom,
    oriented,
    outermost_inverse,
    split_unknown,
    tightened,
    total,
)
from tachis_py.search.limits import Budget

_MOST_REGIONS = 24  # of a goal that is split as a whole; a larger one is first cut into lemmas
_FEW_CONDITIONS = 12  # of a goal that is split as a whole if its lemmas fail
_NARROW = 3  # the largest value of a fact that is worth splitting on
_MOST_NARROWINGS = 4


@dataclass(frozen=True, slots=True)
class Fork:
    condition: Poly
    yes: Plan
    no: Plan


# How an obligation was cut into lemmas, which sum to its goal. With none, it was not.
Plan: TypeAlias = Fork | tuple[Poly, ...]


class UnprovedError(Exception):
    """The search found no proof of an obligation."""


def constrain(branch: Branch, program: LinearProgram, budget: Budget) -> Plan:
    """Adds rows to `program` under which the goal holds."""
    if branch.known.conflict is not None:
        return ()
    _use_equalities(branch)
    undecided = branch.settle(branch.goal.conditions)
    if _has_many_regions(undecided):
        forks = [a.conditions[0] for a in branch.goal.atoms if a.conditions and _is_branch(a)]
        if forks:
            sides = (constrain(branch.case(forks[0], o), program, budget) for o in (True, False))
            return Fork(forks[0], *sides)
        if lemmas := _lemmas(branch.goal, program):
            for lemma in lemmas:
                _refute(branch.aim_at(lemma), lambda case: _require(case, program, budget), budget)
            return lemmas
    return _forks(_refute(branch, lambda case: _require(case, program, budget), budget))


def _has_many_regions(conditions: Sequence[Poly]) -> bool:
    counts = Counter(oriented(condition).direction for condition in conditions)
    return math.prod(count + 1 for count in counts.values()) > _MOST_REGIONS


def _forks(outline: Refutation) -> Plan:
    """The splits that had two live sides. A proof may need one that its goal no longer shows."""
    if not isinstance(outline, Cases):
        return () if isinstance(outline, Absurd) else _forks(outline.rest)
    for side, other in ((outline.yes, outline.no), (outline.no, outline.yes)):
        if isinstance(side, Absurd) and side.summands:
            return _forks(other)
    return Fork(outline.condition, _forks(outline.yes), _forks(outline.no))


def prove(branch: Branch, budget: Budget, plan: Plan = ()) -> Refutation:
    """Proves a goal that has no unknowns, or raises `UnprovedError`.

    `plan` is that of the goal's template. It is the last resort, since most of a template
    vanishes and a proof that ignores those parts is far shorter.
    """
    if _has_many_regions(branch.goal.conditions):
        program = LinearProgram()
        own = constrain(branch.fork(), program, budget)
        if (solution := program.solve({}, budget)) is not None:
            plan = map_plan(own, lambda lemma: fill(lemma, solution))
        elif not plan and len(branch.goal.conditions) > _FEW_CONDITIONS:
            raise UnprovedError
    elif plan:
        with suppress(UnprovedError):
            return _follow(branch.fork(), budget, ())
    return _follow(branch, budget, plan)


def _follow(branch: Branch, budget: Budget, plan: Plan) -> Refutation:
    goal = branch.goal
    if isinstance(plan, Fork) and branch.known.conflict is None and not goal.is_constant:
        yes = _follow(branch.case(plan.condition, True), budget, plan.yes)
        no = _follow(branch.case(plan.condition, False), budget, plan.no)
        return Cases(plan.condition, yes, no)
    if isinstance(plan, tuple) and plan and branch.known.conflict is None:
        lemmas = [lemma for lemma in plan[:-1] if not lemma.is_constant]
        lemmas.append(goal - total(lemmas))
        proved = [
            branch.accept(lemma, _follow(branch.aim_at(lemma), budget, ())) for lemma in lemmas
        ]
        return branch.close(absurd({}, branch.denial, *proved))
    return _refute(branch, lambda case: _close(case, budget), budget)


def map_plan(plan: Plan, change: Callable[[Poly], Poly]) -> Plan:
    if isinstance(plan, Fork):
        return Fork(plan.condition, map_plan(plan.yes, change), map_plan(plan.no, change))
    return tuple(map(change, plan))


def _is_branch(atom: Atom) -> bool:
    """Whether an `Ite` is a branch of the program, and not a kink of a potential."""
    return has_unknowns(atom.leaves) or any(side.conditions for side in atom.operands)


def _lemmas(goal: Poly, program: LinearProgram) -> tuple[Poly, ...]:
    """Bounds each part of a goal that has kinks of its own by a new linear function.

    The cases of the parts then add up instead of multiplying.
    """
    groups: list[tuple[set[Poly], set[Monomial]]] = []
    for monomial in goal.terms:
        directions = {oriented(c).direction for atom in monomial for c in atom.conditions}
        members = {monomial}
        if directions:
            for group in [group for group in groups if group[0] & directions]:
                groups.remove(group)
                directions, members = directions | group[0], members | group[1]
            groups.append((directions, members))
    plain = (sum(not a.conditions for a in split_unknown(m)[1]) for m in goal.terms)
    if len(groups) < 2 or max(plain) > 1:
        return ()
    lemmas = []
    for _, members in groups:
        part = goal.where(members.__contains__)
        symbols = [of_atom(leaf) for leaf in sorted(part.leaves) if leaf.kind == "symbol"]
        lemmas.append(part - total(program.coefficient(0) * each for each in [ONE, *symbols]))
    return (*lemmas, goal - total(lemmas))


def _refute(branch: Branch, close: Callable[[Branch], Refutation], budget: Budget) -> Refutation:
    """Splits until the goal is a polynomial that the laws have nothing to add to."""
    if not branch.treated:
        _use_equalities(branch)
    branch.refute = partial(_contradiction, budget=budget)
    while True:
        budget.spend(100 + 10 * len(branch.facts) + 5 * len(branch.goal.terms))
        if branch.known.conflict is not None:
            return branch.close(absurd(branch.known.conflict))
        if not has_unknowns(branch.goal.leaves) and (done := _linear(branch)):
            return done
        step: bool | Poly
        if conditions := branch.goal.conditions:
            nested = any(
                a.kind == "Ite" and a.operands[0].conditions for a in branch.goal.all_atoms()
            )
            undecided = branch.settle(conditions[:1] if nested else conditions)
            live = [condition for condition in undecided if condition in branch.goal.conditions]
            step = live[0] if live else True
        else:
            step = not _is_affine(branch.goal) and (_open_facts(branch) or laws.advance(branch))
        if isinstance(step, Poly):
            return _split(branch, step, close, budget)
        if not step:
            return close(branch)


def _contradiction(branch: Branch, budget: Budget) -> Refutation | None:
    branch.goal = lift(-1)
    with suppress(UnprovedError):
        return _refute(branch, lambda case: _close(case, budget), budget)
    return None


def _split(
    branch: Branch, condition: Poly, close: Callable[[Branch], Refutation], budget: Budget
) -> Refutation:
    yes, no = (_refute(branch.case(condition, o), close, budget) for o in (True, False))
    return branch.close(Cases(condition, yes, no))


def _use_equalities(branch: Branch) -> None:
    """Before any split, so that conditions which are equal by the facts become the same."""
    branch.treated |= {branch.denial}
    laws.learn_quotients(branch)
    while (
        branch.goal.conditions
        and branch.known.conflict is None
        and laws.substitute_equalities(branch)
    ):
        pass


def _open_facts(branch: Branch) -> bool | Poly:
    """Clears the denominator of a fact, or asks for a split on a condition in one."""
    for position, fact in enumerate(branch.facts):
        if position not in branch.treated and outermost_inverse(fact) and not fact.conditions:
            branch.treated |= {position}
            if branch.clear_fact(position):
                return True
    return next((condition for fact in branch.facts for condition in fact.conditions), False)


def _round_facts(branch: Branch) -> bool:
    sharper = [
        new for f in branch.facts if (new := tightened(f)) not in branch.facts and new.leaves
    ]
    return any(map(branch.sharpen, sorted(branch.strict))) or any(map(branch.show, sharper))


def _is_affine(goal: Poly) -> bool:
    factors = (split_unknown(monomial)[1] for monomial in goal.terms)
    return all(len(each) <= 1 and all(not atom.operands for atom in each) for each in factors)


def _linear(branch: Branch) -> Refutation | None:
    goal = branch.goal
    if goal.conditions or (least := branch.known.minimum(goal)) is None:
        return None
    if least.value >= 0:
        return branch.close(absurd(least.weights, branch.denial))
    if goal.is_constant or not branch.show(goal):
        return None
    return branch.close(absurd({}, branch.denial, branch.facts.index(goal)))


def _require(branch: Branch, program: LinearProgram, budget: Budget) -> Refutation:
    """Leaves the weights to the linear program, so what it gives is no real refutation."""
    program.require_sum(branch.goal, [product for _, product in _products(branch, 0, budget)])
    return Absurd(())


def _products(branch: Branch, extra: int, budget: Budget) -> Sequence[tuple[tuple[int, ...], Poly]]:
    found = products(branch, extra)
    budget.spend(100 + 10 * sum(len(product.terms) for _, product in found))
    return found


def _close(branch: Branch, budget: Budget) -> Refutation:
    """Finds the weights. Failing that, it looks into the facts that are not linear."""
    for extra in (0, 1) if not _is_affine(branch.goal) else ():
        if found := _weights(branch, budget, extra):
            return found

    def close(case: Branch) -> Refutation:
        return _close(case, budget)

    if step := _open_facts(branch) or _round_facts(branch):
        return (
            _refute(branch, close, budget) if step is True else _split(branch, step, close, budget)
        )
    if branch.goal.integral and any(fact.degree > 1 for fact in [*branch.facts, branch.goal]):
        # The denial of the goal may itself be a factor.
        goal, side = branch.goal, branch.case(branch.goal, False)
        side.goal = lift(-1)
        if found := _weights(side, budget, 2):
            denial = [] if goal.is_constant else [branch.denial]
            return branch.close(Cases(goal, absurd({}, *denial, len(branch.facts)), found))
    # Last, what holds of integers alone: a remainder, say, is split into its few values.
    for fact in branch.facts if branch.narrowings < _MOST_NARROWINGS else ():
        bounds = [branch.known.implies(each) for each in (_NARROW - fact, -fact, fact - 1)]
        if fact.integral and bounds == [True, False, False]:
            branch.narrowings += 1
            return _split(branch, fact - 1, close, budget)
    raise UnprovedError


def _weights(branch: Branch, budget: Budget, extra: int) -> Refutation | None:
    program = LinearProgram()
    found = _products(branch, extra, budget)
    columns = program.require_sum(branch.goal, [product for _, product in found])
    if (solution := program.solve({}, budget)) is None:
        return None
    used = ((solution.get(j), factors) for j, (factors, _) in zip(columns, found, strict=True))
    summands = [
        (weight, as_facts(branch, factors)) for weight, factors in used if weight and factors
    ]
    denial = [] if branch.goal.is_constant else [(1, (branch.denial,))]
    return branch.close(Absurd((*denial, *summands)))
