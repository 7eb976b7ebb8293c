"""Proposes the `requires` that a bound needs, such as `p < 1` for `while random() < p`.

The program is run on small inputs. Plain conditions are chosen that leave out the inputs on which
it gets stuck or shows no sign of ending, and a bound is looked for under those. A condition
stays only if the search fails without it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import reduce
from itertools import islice, permutations
from operator import mul

from tachis_py.frontend.evaluate import Inputs, UndecidedError, UndefinedError, enclose, holds
from tachis_py.frontend.formula import Formula, apply, conjunction, names, number, show
from tachis_py.frontend.items import SORTS, Function
from tachis_py.search import data
from tachis_py.search.arithmetic.polynomial import ONE
from tachis_py.search.limits import Budget, GaveUpError, OutOfWorkError
from tachis_py.search.presentation.notation import UnspeakableError, comparison
from tachis_py.search.refutation.unfolding import Unfolding
from tachis_py.search.strategy.analysis import Analysis, Views
from tachis_py.search.strategy.attempts import Observer, attempts
from tachis_py.search.symbolic import claims, inputs, syntax
from tachis_py.search.symbolic.graph import Sample, steps
from tachis_py.search.verdict import Certified

_TRIALS = 60
_PATIENCE = 1000  # transitions, after which a run is watched for as many more
_MOST_CONDITIONS = 4
_MOST_ROOMS = 2
_LARGE = 100
_AT_ONCE = 2  # steps
_ZERO, _ONE = number(0), number(1)


def propose(function: Function, budget: Budget, observer: Observer) -> Certified | None:
    """A bound under a stronger `requires` than the function has."""
    observer = replace(observer, defers=False)
    with suppress(OutOfWorkError):
        ending, suspect = _trials(function, budget)
        chosen = _separating(list(_conditions(function)), ending, suspect)
        chances = [c for c in _chances(function) if not _is_needless(c, chosen, ending + suspect)]
        counts = [c for c in _counts(function) if not _is_needless(c, [], ending + suspect)]
        for conditions in filter(None, (chosen, chances and chosen + chances, counts)):
            closing = _closing(function, conditions)
            found = _certified(function, conditions + closing, budget.share(1 / 2), observer)
            if found and not _leaves_nothing(found.function):
                return _weakest(function, conditions + closing, found, budget, observer)
    return None


def with_room(function: Function, budget: Budget, observer: Observer) -> Certified | None:
    """For a loop that draws until it finds a free place: a bound if there are enough of those."""
    observer = replace(observer, defers=False)
    with suppress(OutOfWorkError):
        for conditions in islice(_room(function, budget), _MOST_ROOMS):
            if found := _certified(function, conditions, budget.share(2 / 3), observer):
                return found
    return None


def weight(function: Function) -> int:
    """How many times the usual work it may take. Runs that first build their inputs are longer."""
    return 4 if any(each.is_recipe for each in function.parameters) else 1


def _leaves_nothing(function: Function) -> bool:
    """Whether `requires` admits only runs that end at once, even on large inputs."""
    cost, large = function.claim.cost, inputs.around(function, _LARGE, 8)
    if not cost or function.model != "steps":
        return False
    with suppress(UndefinedError, UndecidedError):
        return all(enclose(cost, each).high <= _AT_ONCE for each in large)
    return False


def _trials(function: Function, budget: Budget) -> tuple[list[Inputs], list[Inputs]]:
    """Small inputs on which runs end, and those on which they get stuck or do not.

    One on which every run raises is no reason for a condition: the theorem would be empty.
    """
    lenient = function.claiming(raises=tuple(each.name for each in function.program.exceptions))
    root, ending, suspect = syntax.root(function.program.entry), list[Inputs](), list[Inputs]()
    raising, patience = list[Inputs](), _PATIENCE * weight(function)
    for given in islice(inputs.small(function), _TRIALS):
        if given in ending or given in suspect:
            continue
        unfolding, running = Unfolding(lenient, root, given), []
        for effort in (patience, 2 * patience):
            while unfolding.running and unfolding.effort < effort:
                unfolding.unfold(budget)
            running.append(unfolding.running)
        is_endless = running[1] > 0 and running[1] >= running[0]
        (suspect if unfolding.faults or is_endless else ending).append(given)
        if not (unfolding.has_returned or running[1]):
            raising.append(given)
    return [given for given in ending if given not in raising], suspect


def _conditions(function: Function) -> Iterator[Formula]:
    """Those that a person would write, the plainest first."""
    sizes = list[Formula]()
    for parameter in function.parameters:
        name = parameter.formula
        if parameter.type == "float":
            yield from (apply(">", name, _ZERO), apply("<", name, _ONE))
        elif parameter.type == "int" or parameter.name.startswith("size("):
            sizes.append(name)
        elif SORTS[parameter.type] == "list" and not parameter.is_recipe:
            sizes.append(apply("len", name))
    yield from (apply(">=", size, number(least)) for least in (0, 1, 2) for size in sizes)
    yield from (apply(order, a, b) for order in ("<=", "<") for a, b in permutations(sizes, 2))


def _chances(function: Function) -> Iterator[Formula]:
    """That each `float` is a chance, which a proof may need although no small run shows it."""
    for name in (each.formula for each in function.parameters if each.type == "float"):
        yield from (apply(">", name, _ZERO), apply("<", name, _ONE))


def _counts(function: Function) -> list[Formula]:
    """That the integers are positive, which a proof may need likewise."""
    counts = [each.formula for each in function.parameters if each.type == "int"]
    is_apt = not function.program.unknowns and len(counts) <= _MOST_CONDITIONS
    return [apply(">=", name, _ONE) for name in counts if is_apt]


def _room(function: Function, budget: Budget) -> Iterator[list[Formula]]:
    """That an input is at most the number of outcomes of the draws in a loop."""
    if function.program.unknowns:
        return
    with suppress(GaveUpError, UnspeakableError):
        views = Views(goal := claims.goal(function), budget)
        view = views.lookups or (views.general if data.writes_items(function) else None)
        if not isinstance(view, Analysis):
            return
        given, relevant = set(view.graph.start.symbols), view.templates.relevance.symbols
        for loop in (cut for cut in view.graph.procedures[0].nodes if cut.kind == "loop"):
            sides = [s.top + 1 for s in steps(loop.script) if isinstance(s, Sample)]
            places = reduce(mul, sides, ONE)
            if not sides or not places.leaves <= given:
                continue
            positive = [comparison(side - 1, goal) for side in dict.fromkeys(sides) if side.leaves]
            for name in (each.formula for each in function.parameters if each.type == "int"):
                if (wanted := goal.term(name)).leaves <= relevant[loop] - places.leaves:
                    yield [*positive, apply(">=", name, _ZERO), comparison(places - wanted, goal)]


def _is_needless(condition: Formula, chosen: Sequence[Formula], trials: Sequence[Inputs]) -> bool:
    return condition in chosen or all(holds(condition, each) for each in trials)


def _separating(
    candidates: list[Formula], ending: list[Inputs], suspect: list[Inputs]
) -> list[Formula]:
    """Each in turn leaves out the most suspect inputs for each good one that goes with them."""
    chosen = list[Formula]()

    def merit(condition: Formula) -> float:
        bad, good = (sum(not holds(condition, x) for x in each) for each in (suspect, ending))
        return bad / (1 + good) if good < len(ending) else 0

    while suspect and candidates and len(chosen) < _MOST_CONDITIONS:
        if not merit(best := max(candidates, key=merit)):
            break
        chosen.append(best)
        ending, suspect = ([x for x in each if holds(best, x)] for each in (ending, suspect))
    return chosen


def _closing(function: Function, conditions: list[Formula]) -> list[Formula]:
    """That each `float` is between 0 and 1, if the conditions take one for a chance."""
    floats = [each.formula for each in function.parameters if each.type == "float"]
    limits: list[tuple[Formula, Formula]] = []
    for name in floats:
        limits.append((apply(">", name, _ZERO), apply(">=", name, _ZERO)))
        limits.append((apply("<", name, _ONE), apply("<=", name, _ONE)))
    is_chance = any(strict in conditions for strict, _ in limits)
    closing = [weak for strict, weak in limits if is_chance and strict not in conditions]
    requires = conjunction(function.claim.requires, *conditions, *closing)
    return closing if closing and inputs.exist(function.claiming(requires=requires)) else []


def _weakest(
    function: Function,
    conditions: list[Formula],
    found: Certified,
    budget: Budget,
    observer: Observer,
) -> Certified:
    """Does without each condition if it can. One that ends a chance's range stays if it helps."""
    for condition in reversed(conditions):
        others = [other for other in conditions if other != condition]
        weaker = others and _certified(function, others, budget.share(1 / 3), observer)
        is_optional = condition in _closing(function, others)
        if weaker and not (is_optional and weaker.function.claim.cost != found.function.claim.cost):
            conditions, found = others, weaker
    return found


def _certified(
    function: Function, conditions: list[Formula], budget: Budget, observer: Observer
) -> Certified | None:
    # Each input's lower limit comes just before its upper one, so that they chain.
    ordered = sorted(conditions, key=lambda c: (sorted(names(c)), "<" in show(c)))
    requires = conjunction(function.claim.requires, *ordered)
    stronger = function.claiming(requires=requires)
    with suppress(OutOfWorkError):
        if inputs.exist(stronger):
            results = attempts(stronger, budget, observer, find_raises=True)
            return next((each for each in results if isinstance(each, Certified)), None)
    return None
