"""The order in which views of a function and rounds of templates are tried."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from tachis_py.frontend.items import Function
from tachis_py.search.facts.obligations import Obligation
from tachis_py.search.limits import Budget, GaveUpError, OutOfWorkError, TrappedError
from tachis_py.search.potentials.synthesis import Certifier
from tachis_py.search.strategy import messages
from tachis_py.search.strategy.analysis import Analysis, View, Views
from tachis_py.search.strategy.inference import Found, Inference
from tachis_py.search.symbolic import claims
from tachis_py.search.symbolic.graph import Dead
from tachis_py.search.verdict import Certified, Decide, Open

_FEW_NODES = 8
_RIVALS = 3  # attempts that know no elements, after one that counts them has a bound
_EARLY = 4_000_000
_PATIENCE = 7_000_000  # the work that improving on a bound may take


class Attempt(NamedTuple):
    """One of the `Views` with one round of shapes, and when that is worth trying."""

    view: str
    round: int
    when: Literal[
        "always", "no inputs", "few cuts", "bounded", "unbounded", "ranks", "lost trees",
        "no other", "early",
    ] = "always"  # fmt: skip


# The cheap and likely come first. An attempt is made at most once. It is made with
#   no inputs   if the function has none, so that its states may well be few;
#   few cuts    if the cost depends on few cuts of this view, and on data if the view is of that;
#   bounded     if there is a bound already, to improve on it;
#   unbounded   if there is none yet;
#   ranks       if there is none yet, and the view has ranks, which no other can make up for;
#   lost trees  if there is none yet, and the first view of data has trees and was not safe;
#   no other    if the general view could not be shown to be safe;
#   early       if little work has been spent so far, since it seldom helps.
ATTEMPTS = (
    Attempt("data", 1),
    Attempt("data", 2, "ranks"),
    Attempt("more_data", 1, "lost trees"),
    Attempt("more_data", 2, "lost trees"),
    Attempt("lookups", 1),
    Attempt("states", 1),
    Attempt("general", 1),
    Attempt("exact", 1, "no inputs"),
    Attempt("more_data", 1, "unbounded"),
    Attempt("data", 2, "few cuts"),
    Attempt("general", 2),
    Attempt("general", 3, "bounded"),
    Attempt("all_states", 1),
    Attempt("lookups", 2, "few cuts"),
    Attempt("states", 2, "few cuts"),
    Attempt("general", 3),
    Attempt("peeled", 1, "no other"),
    Attempt("peeled", 1, "early"),
    Attempt("peeled", 2, "no other"),
    Attempt("exact", 1),
    Attempt("lookups", 3, "few cuts"),
    Attempt("states", 3, "few cuts"),
    Attempt("data", 3, "few cuts"),
    Attempt("more_data", 2, "unbounded"),
    Attempt("peeled", 3, "no other"),
)


class Record(NamedTuple):
    """What came of an attempt, and the work spent by its end."""

    attempt: Attempt
    goal: claims.Goal
    view: View
    outcome: Found | Open
    spent: int


@dataclass(frozen=True)
class Observer:
    """The caller's say in a search: it hears of each attempt, and may turn a certificate down.

    `around` wraps what searches one translation. If it `defers`, it has other translations to try
    before a long search of the general view.
    """

    accept: Callable[[Certified], bool] = lambda _: True
    note: Callable[[Record], None] = lambda _: None
    around: Callable[[Decide], Decide] = lambda decide: decide
    defers: bool = False


NOBODY = Observer()


def attempts(
    function: Function, budget: Budget, observer: Observer = NOBODY, *, find_raises: bool = False
) -> Iterator[Certified | Open]:
    """The most telling obstacle after each failed attempt, and last a certificate if any.

    While an inferred bound is loose, the later attempts may still improve on it.
    """
    try:
        goal = claims.goal(function)
    except GaveUpError as error:
        yield messages.gave_up(function, error.reason)
        return
    run = _Run(goal, budget.share(1), observer, find_raises)
    try:
        yield from run.obstacles()
    except OutOfWorkError:
        if run.best is None:
            raise
    except OverflowError:
        yield messages.gave_up(function, "its numbers are too large for the linear programs")
    if run.best:
        yield run.best.certified


class _Run:
    """A walk down the table."""

    def __init__(
        self, goal: claims.Goal, budget: Budget, observer: Observer, find_raises: bool
    ) -> None:
        self._goal, self._budget, self._observer = goal, budget, observer
        self._find_raises, self._early = find_raises, budget.part(_EARLY)
        self._views, self._certifier = Views(goal, budget), Certifier(budget)
        self._prepared: dict[str, Inference | Open] = {}
        self.best: Found | None = None

    def obstacles(self) -> Iterator[Open]:
        obstacle, made, more = None, set[tuple[str, int]](), 0.0
        for attempt in ATTEMPTS:
            is_futile = attempt.view == "exact" and self._goal.function.program.unknowns
            if attempt[:2] in made or is_futile or not self._is_due(attempt):
                continue
            made.add(attempt[:2])
            if (outcome := self._make(attempt)) is None:
                continue
            view = getattr(self._views, attempt.view)
            self._observer.note(Record(attempt, self._goal, view, outcome, self._budget.spent))
            if isinstance(outcome, Found):
                self._budget.shorten(_PATIENCE)
                self.best, more = outcome, outcome.attempts
                if attempt.view == "data" and isinstance(view, Analysis) and view.counts_only:
                    more = _RIVALS
            elif self.best is None:
                is_safe = isinstance(self._prepared[attempt.view], Inference)
                if outcome.cause in ("obstacle", "unknown"):
                    yield outcome
                    return
                if obstacle is None or (is_safe and attempt.view == self._main):
                    obstacle = outcome
                yield obstacle
            if self.best and (more := more - 1) < 0:
                return

    @property
    def _main(self) -> str:
        """The view whose failure says most to the user."""
        if not isinstance(self._prepared.get("general"), Open):
            return "general"
        return "data" if isinstance(self._prepared.get("data"), Inference) else "peeled"

    def _is_due(self, attempt: Attempt) -> bool:
        match attempt.when:
            case "no inputs":
                return not self._goal.inputs
            case "few cuts":
                view = getattr(self._views, attempt.view)
                if not isinstance(view, Analysis):
                    return False
                relevance = view.templates.relevance
                adds = attempt.view != "data" or relevance.reads_data or self._main == "data"
                return adds and len(relevance.nodes) <= _FEW_NODES
            case "bounded":
                return self.best is not None
            case "unbounded":
                return self.best is None
            case "ranks":
                view = getattr(self._views, attempt.view)
                return self.best is None and isinstance(view, Analysis) and view.has_ranks
            case "lost trees":
                is_lost = isinstance(self._prepared.get("data"), Open) and self._views.has_trees
                return self.best is None and is_lost
            case "early":
                return self._early.left > 0
            case "no other":
                return self._main == attempt.view
        return True

    def _make(self, attempt: Attempt) -> Found | Open | None:
        """None if the attempt has nothing to try."""
        if (view := getattr(self._views, attempt.view)) is None:
            return None
        if attempt.view not in self._prepared:
            self._prepared[attempt.view] = self._prepare(view, attempt.view == "general")
        inference = self._prepared[attempt.view]
        if isinstance(inference, Open):
            return inference if attempt.round == 1 else None
        if not (shapes := inference.analysis.templates.shapes(attempt.round)):
            return None
        found = inference.attempt(shapes, self.best)
        return found or messages.unbounded(self._goal.function, inference.analysis)

    def _prepare(self, view: Analysis | GaveUpError, is_general: bool) -> Inference | Open:
        """Potentials are looked for only once all that does not depend on them is shown."""
        goal, function = self._goal, self._goal.function
        if isinstance(view, TrappedError):
            return messages.trapped(function, view.line or function.line, view.asking)
        if isinstance(view, GaveUpError):
            return messages.gave_up(function, view.reason, view.line)
        allowed = frozenset(raised.code for raised in function.allowed_exceptions)
        unsafe = self._certifier.unsafe(view.graph, allowed)
        if self._find_raises:
            goal, unsafe = _allowing(goal, unsafe)
        if unsafe:
            return messages.unsafe(function, unsafe[0])
        defers = self._observer.defers and is_general and self.best is None
        return Inference(goal, view, self._certifier, self._budget, self._observer.accept, defers)


def _allowing(goal: claims.Goal, unsafe: list[Obligation]) -> tuple[claims.Goal, list[Obligation]]:
    """The goal with the exceptions that could not be ruled out, and the other failures."""
    codes, others = set[int](), list[Obligation]()
    for obligation in unsafe:
        if isinstance(obligation.source, Dead) and obligation.source.reason == "raises":
            codes.add(obligation.source.exception)
        else:
            others.append(obligation)
    raises = tuple(e.name for e in goal.function.program.exceptions if e.code in codes)
    return replace(goal, function=goal.function.claiming(raises=raises)), others
