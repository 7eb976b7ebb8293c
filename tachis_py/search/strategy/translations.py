"""The order in which the translations of a function are tried, from the one that assumes least."""

from __future__ import annotations

import re
from collections.abc import Callable, Generator, Set
from dataclasses import replace

from tachis_py.emit.program import definitions
from tachis_py.frontend.coarse import entry
from tachis_py.frontend.coarse.linker import CalleeRefusal, Request
from tachis_py.frontend.coarse.members import Members
from tachis_py.frontend.coarse.names import Names
from tachis_py.frontend.items import Function, Unsupported
from tachis_py.frontend.project import Definition
from tachis_py.frontend.refusal import Fault, Refusal
from tachis_py.frontend.specs import Target
from tachis_py.search.planning import plans
from tachis_py.search.planning.flow import Detail
from tachis_py.search.verdict import Open, Verdict

_MOST_LEFT_OUT = 4  # times that more callees are left out
_LONGEST = 2500  # lines of a translation that is searched, unless it is the last
_MANAGER = re.compile(r"%with\d+\.\w+(\(\))?")  # a call that stands for part of a `with`
_TOO_LONG = Open("")
_MOST_REFUSALS = 20  # of callees, each of which is then left out


def first_verdict(
    item: Function | Unsupported, infer: bool, decide: Callable[[Function], Verdict]
) -> Verdict:
    """That of the first translation that settles anything, or else the most telling failure."""
    exact = item if isinstance(item, Unsupported) else decide(item)
    if not _is_worth_more(exact, infer) or item.target is None:
        return exact
    failures: list[Open] = []
    ladder = _Ladder(item.target, infer).rungs()
    try:
        function = next(ladder)
        while isinstance(verdict := decide(function), Open):
            failures.append(verdict)
            if not _is_worth_more(verdict, infer):
                break
            function = ladder.send(verdict)
        else:
            return verdict
    except StopIteration:
        pass
    except Refusal as refusal:
        if not failures and isinstance(item, Unsupported):
            place = refusal.place or (item.file, item.line)
            return replace(item, construct=refusal.construct, advice=refusal.advice, place=place)
    unknown = [each for each in failures if each.cause == "unknown"]
    if isinstance(item, Unsupported) and failures:
        last = (unknown or [each for each in failures if each.cause != "obstacle"] or failures)[-1]
        return replace(last, message=_MANAGER.sub("with ...", last.message))
    return unknown[-1] if unknown and infer and isinstance(exact, Unsupported) else exact


def _is_worth_more(verdict: Verdict, infer: bool) -> bool:
    """An exception that a claim does not allow must not be lost sight of by following less."""
    if isinstance(verdict, Open):
        return infer or verdict.cause != "raises"
    return isinstance(verdict, Unsupported)


class _Ladder:
    def __init__(self, target: Target, infer: bool) -> None:
        names = Names(target.spec.project, infer)
        self._request = Request(
            names,
            Members(names),
            target.spec.definition,
            target.model,
            target.count,
            target.outside,
        )
        self._target, self._infer = target, infer
        self._left_out: set[Definition] = set()
        self._detail: Detail = "usual"
        self._releases = self._lends = False
        self._lost: set[str] = set()
        self._seen: dict[str, Open] = {}

    def rungs(self) -> Generator[Function, Open, None]:
        """Is sent why each failed. Each rung keeps what the earlier ones gave up."""
        if not self._infer:
            self._detail = "thorough"
            yield from self._rung()
            self._detail = "usual"
            yield from self._rung()
            return
        first = self._plan()
        if first.is_large:
            self._detail, self._releases, self._lends = "frugal", True, True
            self._leave_out(first.blamed)
        failure = yield from self._rung()
        if failure.cause == "obstacle":
            self._releases = True
            failure = yield from self._rung()
        if first.decorators or failure.cause in ("obstacle", "unknown"):
            self._left_out |= first.decorators
            self._releases = self._lends = True
            failure = yield from self._rung()
        if failure.cause != "unknown":
            self._detail = "frugal"
            failure = yield from self._rung()
        self._releases = self._lends = True
        for _ in range(_MOST_LEFT_OUT):
            if not any(map(self._leave_out, self._suspects(failure))):
                break
            failure = yield from self._rung()
        if failure is _TOO_LONG:
            yield self._translated()

    def _suspects(self, failure: Open) -> list[set[Definition]]:
        """The callees that may be to blame, the fewest first."""
        planned, line = self._planned, failure.line or 0
        at_fault = {f for f in planned.callees if f.node.lineno <= line <= (f.node.end_lineno or 0)}
        if failure.cause != "unknown":
            return [planned.doubtful, planned.looping, planned.callees]
        return [] if self._request.definition in at_fault else [at_fault, planned.doubtful]

    def _leave_out(self, callees: set[Definition]) -> bool:
        """Unless there are none, or what is left may say nothing: it needs a loop that costs."""
        fresh = callees - self._left_out - {self._request.definition}
        if not (fresh and self._request.counts_steps) or not self._plan(fresh).looping:
            return False
        self._left_out |= fresh
        return True

    def _plan(self, without: Set[Definition] = frozenset()) -> plans.Planned:
        return plans.plan(self._request, self._target.spec, self._left_out | without, self._detail)

    def _rung(self) -> Generator[Function, Open, Open]:
        """A translation that is the same as an earlier one is not searched again."""
        while True:
            function = self._translated()
            if (text := definitions(function)) not in self._seen:
                is_long = self._infer and text.count("\n") > _LONGEST
                self._seen[text] = _TOO_LONG if is_long else (yield function)
            failure = self._seen[text]
            lost = {
                name for name in self._planned.plan.followed if f"`{name}` may" in failure.message
            }
            if failure.cause != "obstacle" or not lost - self._lost:
                return failure
            self._lost |= lost

    def _translated(self) -> Function:
        target, request = self._target, self._request
        for tries_left in reversed(range(_MOST_REFUSALS)):
            self._planned = self._plan()
            followed = self._planned.plan.followed - self._lost
            plan = replace(
                self._planned.plan, followed=followed, releases=self._releases, lends=self._lends
            )
            try:
                return entry.translate(request, plan, target.spec, target.has_spec)
            except CalleeRefusal as refusal:
                is_fault = isinstance(refusal.__context__, Fault)
                if is_fault or not (self._infer and tries_left):
                    raise
                self._left_out.add(refusal.definition)
        raise AssertionError
