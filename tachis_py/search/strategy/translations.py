"""The order in which the translations of a function are tried, from the one that assumes least."""

from __future__ import annotations

import ast
from collections.abc import Callable, Generator, Set
from dataclasses import replace

from tachis_py.emit.program import definitions
from tachis_py.frontend.coarse import entry
from tachis_py.frontend.coarse.linker import CalleeRefusal, Request
from tachis_py.frontend.coarse.members import Members
from tachis_py.frontend.coarse.names import Names
from tachis_py.frontend.coarse.plan import Plan
from tachis_py.frontend.items import Function, Unsupported
from tachis_py.frontend.project import Definition
from tachis_py.frontend.refusal import Fault, Refusal
from tachis_py.frontend.source import all_nodes
from tachis_py.frontend.specs import Target
from tachis_py.frontend.summary import last_name
from tachis_py.search.planning import plans
from tachis_py.search.planning.flow import Detail
from tachis_py.search.planning.loop_limits import Limit
from tachis_py.search.strategy.messages import hides_ticks
from tachis_py.search.verdict import Open, Verdict

_MOST_LEFT_OUT = 4  # times that more callees are left out
_LONGEST = 2500  # lines of a translation that is searched, unless it is the last
_MOST_LIMITS = 4  # before the callees that have them are left out
_MOST_LIMITED = 8  # translations with limits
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
    ladder = _Ladder(item.target, infer)
    rungs, plain = ladder.rungs(), 0
    try:
        function = next(rungs)
        while isinstance(verdict := decide(function), Open):
            failures.append(verdict)
            plain += not ladder.is_limiting
            if not _is_worth_more(verdict, infer):
                break
            function = rungs.send(verdict)
        else:
            return verdict
    except StopIteration:
        pass
    except Refusal as refusal:
        if not failures and isinstance(item, Unsupported):
            place = refusal.place or (item.file, item.line)
            return replace(item, construct=refusal.construct, advice=refusal.advice, place=place)
    # With limits, all that is worth telling is a loop that none of them ends.
    failures[plain:] = [each for each in failures[plain:][-1:] if each.cause == "unknown"]
    unknown = [each for each in failures if each.cause == "unknown"]
    if isinstance(item, Unsupported) and ladder.hidden_ticks and not unknown:
        return ladder.hidden_ticks
    if isinstance(item, Unsupported) and failures:
        return (unknown or [each for each in failures if each.cause != "obstacle"] or failures)[-1]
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
        self._releases = self._lends = self._has_cells = self.is_limiting = False
        self.hidden_ticks: Open | None = None
        self._lost: set[str] = set()
        self._limits: dict[ast.expr, Limit] = {}
        self._seen: dict[str, Open] = {}
        self._tried: list[tuple[Plan, Open]] = []
        self._plans: dict[object, plans.Planned] = {}

    def rungs(self) -> Generator[Function, Open, None]:
        """Is sent why each failed. Each rung keeps what the earlier ones gave up."""
        if not self._infer:
            self._detail = "thorough"
            yield from self._rung()
            self._detail = "usual"
            yield from self._rung()
            yield from self._with_cells()
            return
        first = self._plan()
        if first.is_large:
            self._detail, self._releases, self._lends = "frugal", True, True
            self._leave_out(first.blamed)
        failure = yield from self._rung()
        if failure.cause == "unknown":
            yield from self._with_cells()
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
        kept, fullest = set(self._left_out), failure
        for _ in range(_MOST_LEFT_OUT):
            if not any(map(self._leave_out, self._suspects(failure))):
                break
            failure = yield from self._rung()
        if failure is _TOO_LONG:
            failure = yield self._translated()
        if fullest.asking or fullest.cause == "unknown" or failure.cause != "unknown":
            self._left_out, failure = kept, fullest
        yield from self._limited(failure)

    def _with_cells(self) -> Generator[Function, Open, None]:
        """Follows arithmetic on real draws, for this rung alone."""
        self._has_cells = True
        yield from self._rung()
        self._has_cells = False

    def _limited(self, failure: Open) -> Generator[Function, Open, None]:
        """Gives a limit to each loop over an unknown, and leaves out callees that still fail."""
        self._detail, self.is_limiting, is_bare = "frugal", True, False
        for _ in range(_MOST_LIMITED):
            if fresh := self._wanted_limits(failure):
                self._limits |= {limit.node: limit for limit in fresh}
                if len({limit.name for limit in self._limits.values()}) > _MOST_LIMITS:
                    self._leave_out({limit.definition for limit in self._limits.values()})
            elif failure.cause != "unknown" and not is_bare:
                self._detail, is_bare = "bare", True
            elif not any(map(self._leave_out, self._suspects(failure))):
                return
            failure = yield from self._rung()

    def _wanted_limits(self, failure: Open) -> list[Limit]:
        possible, found = self._plan().limits, list[Limit]()
        trapped = {failure.line or 0} if failure.cause == "unknown" else set()
        for line in sorted(failure.asking | trapped):
            there = [
                each for each in possible if line in each.lines and each.node not in self._limits
            ]
            there = [each for each in there if len(each.lines) == min(len(e.lines) for e in there)]
            found += [each for each in there if each.is_blamed] or there
        return found

    def _suspects(self, failure: Open) -> list[set[Definition]]:
        """The callees that may be to blame, the fewest first."""
        planned, line = self._plan(), failure.line or 0
        at_fault = {f for f in planned.callees if f.node.lineno <= line <= (f.node.end_lineno or 0)}
        if failure.cause != "unknown":
            return [planned.doubtful, planned.looping, planned.callees, *planned.distant]
        return [] if self._request.definition in at_fault else [at_fault, planned.doubtful]

    def _leave_out(self, callees: set[Definition]) -> bool:
        """Unless there are none, or what is left may say nothing: it needs a loop that costs."""
        fresh = callees - self._left_out - {self._request.definition}
        if not (fresh and self._request.counts_steps):
            return False
        # With limits, those that found no room stay out, or each takes the place of one that goes.
        for without in [fresh | self._plan().plan.left_out] * self.is_limiting + [fresh]:
            if self._plan(without).looping:
                self._left_out |= without
                return True
        return False

    def _plan(self, without: Set[Definition] = frozenset()) -> plans.Planned:
        if (key := (frozenset(self._left_out | without), self._detail)) not in self._plans:
            self._plans[key] = plans.plan(self._request, self._target.spec, *key)
        return self._plans[key]

    def _chosen(self) -> Plan:
        planned = self._plan()
        limits = {
            node: e.name for node, e in self._limits.items() if e.definition in planned.callees
        }
        followed = planned.plan.followed - self._lost
        return replace(
            planned.plan,
            followed=followed,
            limits=limits,
            counts={node for node in limits if self._limits[node].is_count},
            cells=planned.cells if self._has_cells else {},
            releases=self._releases,
            lends=self._lends,
        )

    def _rung(self) -> Generator[Function, Open, Open]:
        """No plan is translated twice, and no translation searched twice."""
        while True:
            chosen = self._chosen()
            if not (failure := next((f for plan, f in self._tried if plan == chosen), None)):
                function = self._translated()
                if (text := definitions(function)) not in self._seen:
                    is_long = self._infer and text.count("\n") > _LONGEST
                    if self._infer and (hidden := self._hidden_ticks(function)):
                        self._seen[text] = self.hidden_ticks = hidden
                    else:
                        self._seen[text] = _TOO_LONG if is_long else (yield function)
                self._tried.append((self._chosen(), failure := self._seen[text]))
            if not failure.lost or failure.lost not in self._chosen().followed:
                return failure
            self._lost.add(failure.lost)

    def _hidden_ticks(self, function: Function) -> Open | None:
        """If a call that it leaves out, unasked, has the name of a function that ticks."""
        if function.model != "tick" or self._target.count or not function.program.unknowns:
            return None
        tree, asked = self._request.definition.source.tree, self._target.outside
        hidden = (
            hides_ticks(node, call)
            for call in function.program.unknowns.outside
            if call not in asked and (last := call.rpartition(".")[2]) not in asked
            for node in all_nodes(tree)
            if isinstance(node, ast.FunctionDef)
            and node.name == (call if node in tree.body else last)
            for part in all_nodes(node)
            if isinstance(part, ast.Call) and last_name(part.func) == "tick"
        )
        return next(hidden, None)

    def _translated(self) -> Function:
        target = self._target
        for tries_left in reversed(range(_MOST_REFUSALS)):
            try:
                return entry.translate(self._request, self._chosen(), target.spec, target.has_spec)
            except CalleeRefusal as refusal:
                is_fault = isinstance(refusal.__context__, Fault)
                if is_fault or not (self._infer and tries_left):
                    raise
                self._left_out.add(refusal.definition)
        raise AssertionError
