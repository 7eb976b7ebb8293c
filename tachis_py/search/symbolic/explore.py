"""Symbolic execution of a program into a graph of cuts.

Runs are cut at each loop, at recursive and much-used functions, at runtime functions
that walk a sequence of unknown length, and wherever too many paths would meet. A cut's
pattern is generalised until it covers every run that arrives. When that loses something
that a later step depends on, the `Policy` learns it and the exploration starts again.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, cast

from tachis_py.frontend.items import Contract
from tachis_py.randml import runtime, terms
from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Poly,
    cleared,
    ite,
    lift,
    negation,
    of_atom,
    outermost_inverse,
    symbol,
    symbol_atom,
    tightened,
)
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.limits import Budget, GaveUpError
from tachis_py.search.symbolic import contracts, lookups
from tachis_py.search.symbolic.claims import Goal, contract_of
from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Dead,
    Each,
    Graph,
    Jump,
    Know,
    Name,
    Procedure,
    Question,
    Run,
    Sample,
    Script,
    Split,
    steps,
)
from tachis_py.search.symbolic.machine import Machine, Place, draw_cost, start
from tachis_py.search.symbolic.operators import StuckError, UndecidedError
from tachis_py.search.symbolic.patterns import (
    Match,
    Path,
    Snapshot,
    instantiate,
    join,
    snapshot,
)
from tachis_py.search.symbolic.policy import Policy, is_only_compared, is_unbounded, walks
from tachis_py.search.symbolic.syntax import Syntax
from tachis_py.search.symbolic.values import (
    Code,
    Left,
    Opaque,
    Right,
    SomeInt,
    Unheld,
    as_sequence,
    replace_unnamed,
)

_MOST_OUTCOMES = 32  # of a draw that is followed one outcome at a time
_MOST_LEAVES = 100  # of a script that has no joins
_MOST_PATHS = 12  # in a script that would have more, before they are joined at the next statement
_PATHS_PER_SPLIT = 2.5  # more than 2, since a split also multiplies the cases of the arithmetic
_MOST_INLINED = 8  # places that a function is called from, before it is summarised
_MOST_CUTS = 1000
_MOST_VARIANTS = 128  # of the cuts at one point in the program
_MOST_RESTARTS = 60


def explore(fresh: Callable[[], Explorer]) -> tuple[Graph, dict[Cut, Hashable]]:
    """The graph, and for each cut the point in the program by which a policy knows it."""
    for _ in range(_MOST_RESTARTS):
        try:
            explorer = fresh()
            return explorer.graph(), explorer.labels
        except RestartError:
            continue
    raise GaveUpError("its data takes too many different shapes")


class RestartError(Exception):
    """The policy has changed."""


class _StaleError(Exception):
    """The script that is being made in a procedure has to be made again."""

    def __init__(self, procedure: Procedure) -> None:
        self.procedure = procedure


class Trail(NamedTuple):
    """The cut that a path comes from, its facts, and about how many paths are like it.

    `elements` has the symbols that stand for the integers of elements, with their tags.
    `opened` has the keys of the nodes that it has opened.
    """

    source: Cut
    facts: Simplex
    paths: float = 1
    peeling: bool = False
    elements: tuple[tuple[Atom, tuple[bool, ...]], ...] = ()
    opened: tuple[Sequence[Poly], ...] = ()


class Explorer:
    def __init__(self, goal: Goal, policy: Policy, budget: Budget) -> None:
        self._goal, self._policy, self._budget = goal, policy, budget
        self._main = Procedure(ghosts=goal.inputs)
        self._callees: dict[Hashable, Procedure] = {}
        self._cuts: dict[Procedure, dict[Hashable, Cut]] = {self._main: {}}
        self.labels: dict[Cut, Hashable] = {}
        self._variants = Counter[Hashable]()
        self._dirty: set[Cut] = set()
        self._active: list[Procedure] = []
        self._callers: defaultdict[Procedure, set[Cut]] = defaultdict(set)
        self._first_calls: dict[Procedure, tuple[Procedure, Snapshot]] = {}
        self._arrivals: dict[Jump, Snapshot] = {}
        self._joins: set[Syntax] = set()
        self._leaves = Counter[Cut]()
        self._crowded: set[Cut] = set()
        self._helpers: set[int] = set()
        self._call_sites: defaultdict[Syntax, set[Hashable]] = defaultdict(set)

    def graph(self) -> Graph:
        goal = self._goal
        machine = start(goal.root, goal.arguments, goal.function.line, goal.later)
        machine.symbol_count = goal.inputs
        pattern = snapshot(machine)
        pattern.symbol_count = goal.inputs
        first = Cut("start", self._main, pattern, invariant=goal.assumed)
        self._dirty.add(first)
        while pending := [p for p in self._cuts if self._next_dirty(p, first)]:
            self._drain(pending[-1], first)
        graph = Graph(first, list(self._cuts))
        for step in graph.steps():
            if isinstance(step, Jump) and step in self._arrivals:
                _, step.arguments, step.cells, _ = self._join(step.target, self._arrivals[step])
        return graph

    def _next_dirty(self, procedure: Procedure, first: Cut | None = None) -> Cut | None:
        cuts = [first, *procedure.nodes] if first and procedure is self._main else procedure.nodes
        return next((cut for cut in cuts if cut in self._dirty), None)

    def _drain(self, procedure: Procedure, first: Cut | None = None) -> None:
        """Makes the scripts of a procedure until none of its patterns changes."""
        self._active.append(procedure)
        try:
            while cut := self._next_dirty(procedure, first):
                self._dirty.remove(cut)
                self._leaves[cut] = 0
                machine = cut.pattern.machine()
                is_peeled = cut.kind == "start" and self._policy.peeled
                trail = Trail(cut, Simplex(cut.pattern.sizes()), peeling=is_peeled)
                try:
                    if cut.kind == "start":
                        cut.script = self._open(machine, trail, cut.invariant)
                    else:
                        cut.script = self._follow(machine, trail, past_cut=True)
                except _StaleError as stale:
                    if stale.procedure is not procedure:
                        self._dirty.add(cut)
                        raise
        finally:
            self._active.pop()

    def _open(self, machine: Machine, trail: Trail, assumed: Sequence[Poly]) -> Script:
        """Splits a precondition into cases that are conjunctions of plain facts."""
        if not assumed:
            return self._follow(machine, trail)
        fact, *rest = assumed
        if fact.is_constant:
            return self._open(machine, trail, rest) if fact.constant >= 0 else Dead()
        condition = _without_denominators(fact.conditions[0] if fact.conditions else fact, trail)
        if not fact.conditions:
            return Know(condition, self._open(*assume(machine, trail, condition), rest))
        branches = [
            self._open(
                *assume(machine, trail, condition if outcome else negation(condition)),
                [each.decide({fact.conditions[0]: outcome}) for each in assumed],
            )
            for outcome in (True, False)
        ]
        return Split(condition, *branches)

    def _follow(self, machine: Machine, trail: Trail, *, past_cut: bool = False) -> Script:
        """The script from a machine that is ours to run, and whose meter is new."""
        if trail.facts.conflict is not None:
            return Dead()
        script = None
        while script is None:
            self._budget.spend(70 + 7 * len(machine.cells))
            try:
                stop = machine.run(past_cut=past_cut)
            except UndecidedError as undecided:
                script = self._split(machine, trail, undecided.condition)
            except StuckError as stuck:
                script = self._stuck(machine, trail, stuck)
            else:
                if stop == "cut":
                    script, past_cut = self._cut(machine, trail), True
                elif stop == "draw":
                    script = self._draw(machine, trail)
                elif stop == "learnt":
                    script = self._learn(machine.fork(), trail, machine.learnt)
                else:
                    script = self._leave(machine, trail)
        if isinstance(script, Jump | Dead):
            self._count_leaf(trail.source)
        meter = machine.meter
        self._budget.spend(meter.transitions)
        cost = meter.cost(self._goal.function.prices)
        return Run(meter.transitions, cost, script) if meter.transitions else script

    def _count_leaf(self, source: Cut) -> None:
        self._leaves[source] += 1
        most = _MOST_LEAVES // 4 if self._goal.function.program.unknowns else _MOST_LEAVES
        if self._leaves[source] > most and source not in self._crowded:
            self._crowded.add(source)
            self._dirty.add(source)
            raise _StaleError(source.procedure)

    def _split(self, machine: Machine, trail: Trail, condition: Poly) -> Script:
        def branch(fact: Poly, trail: Trail) -> Script:
            after, trail = assume(machine, trail, fact)
            return self._learn(after, trail, [tightened(fact)])

        for fact in (condition, negation(condition)):
            if trail.facts.implies(fact):
                return Know(fact, branch(fact, trail))
        trail = trail._replace(paths=trail.paths * _PATHS_PER_SPLIT)
        return Split(condition, branch(condition, trail), branch(negation(condition), trail))

    def _learn(self, machine: Machine, trail: Trail, facts: Sequence[Poly]) -> Script:
        for i, fact in enumerate(facts):
            if not fact.is_constant and fact not in machine.facts:
                return Know(fact, self._learn(*assume(machine, trail, fact), facts[i + 1 :]))
        fresh = machine.symbol_count
        if machine.running or not (named := replace_unnamed(machine.focus, symbol(fresh))):
            return self._follow(machine, trail)
        machine.focus, machine.symbol_count = named[0], fresh + 1
        if (other := named[1].other_than) is None:
            return Name(symbol_atom(fresh), self._learn(machine, trail, ()))
        above, below = symbol(fresh) - other - 1, other - symbol(fresh) - 1
        yes = self._learn(*assume(machine, trail, above), ())
        no = self._learn(*assume(machine, trail, negation(above), below), ())
        return Name(symbol_atom(fresh), Split(above, yes, Know(below, no)), (ite(above, 0, below),))

    def _stuck(self, machine: Machine, trail: Trail, stuck: StuckError) -> Script:
        if stuck.opaque and stuck.opaque.origin:
            label, path = cast(tuple[Hashable, Path], stuck.opaque.origin)
            if path not in self._policy.kept[label]:
                self._policy.kept[label][path] = None
                raise RestartError
        waiting = machine.stack and machine.stack.content
        if self._goal.function.program.unknowns and isinstance(waiting, Code):
            match waiting.syntax.operator, stuck.operands:
                case "Fst", (int(number),):
                    return Dead("obstacle", machine.place.line, number)
        return Dead("type error" if stuck.certain else "beyond the search", machine.place.line)

    def _drawn(self, machine: Machine, trail: Trail) -> tuple[Sample, Machine, Trail]:
        """A draw whose outcome is a new symbol, with no script after it yet."""
        top = machine.focus
        assert isinstance(top, int | Poly)
        cost = draw_cost(self._goal.function.prices, lift(top))
        outcome = symbol_atom(machine.symbol_count)
        sample = Sample(cost, lift(top), outcome, machine.place.line, Dead())
        after, later = assume(machine.drawn(of_atom(outcome)), trail, *sample.facts)
        after.symbol_count += 1
        return sample, after, later

    def _draw(self, machine: Machine, trail: Trail) -> Script:
        top, (sample, after, later) = machine.focus, self._drawn(machine, trail)
        if self._policy.lookups and (found := lookups.find(after, of_atom(sample.outcome))):
            lookup, missed = found
            lookup.outcomes = [self._follow(each, later) for each in (after, missed)]
            sample.rest = lookup
        elif isinstance(top, int) and top < (2 if is_only_compared(machine) else _MOST_OUTCOMES):
            trail = trail._replace(paths=trail.paths * (top + 1))
            outcomes = [self._follow(machine.drawn(i), trail) for i in range(top + 1)]
            return Each(sample.cost, outcomes)
        else:
            sample.rest = self._follow(after, later)
        return sample

    def _question(self, machine: Machine, trail: Trail) -> Script:
        if machine.wants_integer:
            return Question(ZERO, [self._follow(machine.answered(Opaque(), SomeInt()), trail)])
        no = self._follow(machine.answered(False, Opaque()), trail._replace(paths=trail.paths * 2))
        is_one_sided = not any(map(self._goes_on, steps(no)))
        trail = trail if is_one_sided else trail._replace(paths=trail.paths * _PATHS_PER_SPLIT)
        yes = self._follow(machine.answered(True, Opaque()), trail)
        asker = machine.stack and machine.stack.content
        assert isinstance(asker, Code)
        return Question(ZERO, [yes, no], is_one_sided, asker.syntax.term is _blamed())

    def _goes_on(self, step: Script) -> bool:
        """Whether it may need any credits."""
        if isinstance(step, Jump):
            return step.target is not self._goal.returning
        if isinstance(step, Question):
            return len(step.outcomes) > 1 and not step.is_one_sided
        return isinstance(step, Each | Sample | Name) or (isinstance(step, Run) and bool(step.cost))

    def _cut(self, machine: Machine, trail: Trail) -> Script | None:
        """The script at code that may be a cut, or None to run on."""
        code = machine.focus
        assert isinstance(code, Code)
        syntax = code.syntax
        if syntax.cut == "question":
            return self._question(machine, trail)
        if syntax.cut == "other" and (contract := contract_of(self._goal.function, syntax.term)):
            return self._rely(contract, machine, trail)
        if syntax.cut == "helper":
            if is_unbounded(code, machine):
                self._helpers.add(code.address)
            elif code.address not in self._helpers or not walks(code):
                return None
            return self._call(machine, trail, code.address)
        if syntax.cut == "function":
            if syntax in self._policy.summarised:
                return self._call(machine, trail, syntax)
            self._call_sites[syntax].add(snapshot(machine).location)
            if syntax in machine.place.functions or len(self._call_sites[syntax]) > _MOST_INLINED:
                self._policy.summarised.add(syntax)
                raise RestartError
            machine.place = Place(machine.place.line, (*machine.place.functions, syntax))
            return None
        crowded = trail.source in self._crowded and trail.paths >= _MOST_PATHS
        if crowded and syntax.cut == "statement" and syntax.follows_binding:
            self._joins.add(syntax)
        if syntax.cut == "loop" and trail.peeling:
            return self._follow(machine.fork(), trail._replace(peeling=False), past_cut=True)
        if syntax.cut == "loop" or syntax in self._joins:
            return self._arrive(machine, trail, syntax.cut == "loop")
        return None

    def _rely(self, contract: Contract, machine: Machine, trail: Trail) -> Script | None:
        if (found := contracts.relying(contract, machine)) is None:
            return None
        needed, step, after = found
        after, trail = assume(after, trail, *needed, *step.facts)
        step.rest = self._open(after, trail, [fact for fact in step.facts if fact.conditions])
        script: Script = Run(0, step.price, step)
        for fact in reversed(needed):
            script = script if fact in machine.facts else Know(fact, script)
        return script

    def _leave(self, machine: Machine, trail: Trail) -> Script:
        if trail.source.procedure is not self._main:
            return self._arrive(machine, trail, is_loop=False)
        ghosts = tuple(map(symbol, range(self._goal.inputs)))
        match machine.focus:
            case Right(int(code)):
                return Dead("raises", machine.latest_line, code)
            case Left(value) if (result := self._goal.read_result(value)) is not None:
                return Jump(self._goal.returning, machine.latest_line, (*ghosts, result))
        value = machine.focus
        while isinstance(value, Left | Right):
            value = value.value
        return self._stuck(machine, trail, StuckError(value, certain=False))

    def _variant(self, label: Hashable, arrival: Snapshot, pins: int) -> Hashable:
        if self._policy.exact:
            return label, arrival.signature(pins)
        excludes = self._policy.lookups and arrival.excludes(in_cells=not isinstance(label, int))
        return label, excludes, *map(arrival.head, self._policy.kept.get(label, ()))

    def _join(self, cut: Cut, arrival: Snapshot) -> Match:
        owner = Procedure() if cut.kind == "entry" else cut.procedure
        match = join(cut.pattern, arrival, owner.ghosts, owner.pins, self.labels[cut])
        self._budget.spend(5 * match.compared)
        return match

    def _absorb(self, cut: Cut, arrival: Snapshot) -> tuple[Match, bool]:
        """Makes the pattern of `cut` cover `arrival`, and says whether that changed it."""
        old, match = cut.pattern, self._join(cut, arrival)
        new = cut.pattern = match.pattern
        return match, old is arrival or (old.roots, old.cells) != (new.roots, new.cells)

    def _arrive(self, machine: Machine, trail: Trail, is_loop: bool) -> Script:
        arrival, procedure = snapshot(machine), trail.source.procedure
        owner = self.labels[procedure.nodes[0]] if procedure is not self._main else None
        label = owner, arrival.location
        key = self._variant(label, arrival, procedure.pins)
        if not arrival.running:
            # Callers tell outcomes apart at once, exceptions by their class, and a result that
            # is one of their own objects from a new one.
            kind = arrival.head((0,))
            if isinstance(owner, int) and as_sequence(arrival.roots[0]):
                kind = "Items"  # Telling an empty one apart would double the paths at each call.
            raised = arrival.head((0, ">")) if isinstance(owner, tuple) else ()
            key = (
                key,
                "Poly" if type(kind) is int else kind,
                raised,
                arrival.aliases(procedure.pins),
            )
        if (cut := self._cuts[procedure].get(key)) is None:
            cut = Cut(
                "loop" if is_loop else "join" if arrival.running else "exit", procedure, arrival
            )
            self._add(cut, key, label)
            self._crowded |= {cut} if cut.kind == "join" else set()
        if self._absorb(cut, arrival)[1]:
            self._dirty |= self._callers[procedure] if cut.kind == "exit" else {cut}
        jump = Jump(cut, machine.place.line)
        self._arrivals[jump] = arrival
        return jump

    def _add(self, cut: Cut, key: Hashable, label: Hashable) -> None:
        self._variants[label] += 1
        if len(self.labels) >= _MOST_CUTS or self._variants[label] > _MOST_VARIANTS:
            raise GaveUpError("it has too many different states", cut.line)
        self._cuts[cut.procedure][key], self.labels[cut] = cut, label
        (cut.procedure.exits if cut.kind == "exit" else cut.procedure.nodes).append(cut)

    def _call(self, machine: Machine, trail: Trail, name: Syntax | int) -> Script:
        """Calls the summary of a Python function, or of the helper at an address."""
        arrival = snapshot(machine, with_stack=False)
        arrival.places = (Place(machine.place.line),)
        label = (name,) if isinstance(name, Syntax) else name
        key = self._variant(label, arrival, 0)
        if (callee := self._callees.get(key)) is None:
            callee = self._callees[key] = Procedure()
            self._cuts[callee] = {}
            self._add(Cut("entry", callee, arrival), key, label)
            self._first_calls[callee] = trail.source.procedure, arrival
        entry = callee.nodes[0]
        match, changed = self._absorb(entry, arrival)
        if changed:
            callee.ghosts, callee.pins = len(match.arguments), len(match.cells)
            callee.nodes, callee.exits, self._cuts[callee] = [entry], [], {key: entry}
            self._dirty |= {entry, *self._callers[callee]}
            if callee in self._active:
                raise _StaleError(callee)
        if callee not in self._active:
            self._drain(callee)
            match = self._join(entry, arrival)
        self._callers[callee].add(trail.source)
        jump = Jump(entry, machine.place.line, match.arguments, match.cells)
        call = Call(jump, machine.symbol_count, {})
        trail = trail._replace(paths=trail.paths * len(callee.exits))
        for exit in list(callee.exits):
            sizes = [size.substitute(call.mapping(exit)) for size in exit.pattern.sizes()]
            later = trail._replace(facts=trail.facts.extended(*sizes)) if sizes else trail
            call.returns[exit] = self._follow(_returned(machine, call, exit), later)
        return call


def _blamed() -> terms.Expr:
    """The question about a value of which nothing is known."""
    function = runtime.constant("co_goes_on").value
    assert isinstance(function, terms.RecV)
    return function.body


def assume(machine: Machine, trail: Trail, *facts: Poly) -> tuple[Machine, Trail]:
    after = machine.fork()
    after.facts = machine.facts.union(facts)
    return after, trail._replace(facts=trail.facts.extended(*facts))


def _without_denominators(condition: Poly, trail: Trail) -> Poly:
    while (inverse := outermost_inverse(condition)) and trail.facts.implies(
        inverse.operands[0] - 1
    ):
        condition = cleared(condition, inverse)[0]
    return tightened(condition)


def _returned(machine: Machine, call: Call, exit: Cut) -> Machine:
    after, pattern, pins = machine.fork(), exit.pattern, call.entry.cells
    after.symbol_count += pattern.symbol_count - len(call.entry.arguments)
    after.cell_count += len(pattern.cells) - len(pins)
    symbols, cells = call.mapping(exit), [*pins, *range(machine.cell_count, after.cell_count)]
    after.focus, after.running = instantiate(pattern.roots[0], symbols, cells), False
    for number, value in sorted(
        pattern.cells.items(), key=lambda cell: type(cell[1]) is not Unheld
    ):
        after.cells[cells[number]] = instantiate(value, symbols, cells)
    return after
