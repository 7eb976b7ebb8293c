"""A program as finitely many cuts and the scripts between them: `theories/auto/script.v`."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, TypeAlias

from tachis_py.search.arithmetic.polynomial import ZERO, Atom, Poly, assignment, symbol, symbol_atom
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.symbolic.patterns import Snapshot


@dataclass(eq=False)
class Cut:
    """A pattern that runs pass through. Only an exit has no script."""

    kind: Literal["start", "entry", "loop", "join", "exit"]
    procedure: Procedure
    pattern: Snapshot
    script: Script | None = None
    invariant: tuple[Poly, ...] = ()

    @property
    def line(self) -> int:
        return self.pattern.places[0].line

    @property
    def determined(self) -> dict[Atom, Poly]:
        """The symbols, ghosts aside, that the invariant gives in terms of earlier ones."""
        return _determined(self.invariant, self.procedure.ghosts)

    @property
    def symbols(self) -> list[Atom]:
        return [symbol_atom(i) for i in range(self.pattern.symbol_count)]


@dataclass(eq=False)
class Procedure:
    """The function under analysis, or a callee that is summarised. Calls enter `nodes[0]`."""

    ghosts: int = 0
    pins: int = 0
    nodes: list[Cut] = field(default_factory=list)
    exits: list[Cut] = field(default_factory=list)


@dataclass(eq=False)
class Run:
    transitions: int
    cost: Poly
    rest: Script


@dataclass(eq=False)
class Know:
    fact: Poly
    rest: Script


@dataclass(eq=False)
class Split:
    condition: Poly
    yes: Script
    no: Script


@dataclass(eq=False)
class Dead:
    """A point that no run may reach. A `type error` is one at which the runtime is stuck.

    `exception` is the code of what is raised, or the number of an `obstacle`.
    """

    reason: Literal["unreachable", "type error", "obstacle", "beyond the search", "raises"] = (
        "unreachable"
    )
    line: int = 0
    exception: int = 0


@dataclass(eq=False)
class Each:
    cost: Poly
    outcomes: list[Script]


@dataclass(eq=False)
class Lookup(Each):
    """What follows a `Sample` whose outcome plus `offset` may be among the integers in a cell.

    Its two `outcomes` are the script for any draw, and that for a draw which is not among them.
    """

    cell: int
    offset: Poly
    size: Poly


@dataclass(eq=False)
class Question(Each):
    """To the adversary. Its `outcomes` are for true and false, or the one for any integer.

    If it `is_one_sided`, the last has no cost and ends the run. One that `is_blamed` is about a
    value of which nothing is known.
    """

    is_one_sided: bool = False
    is_blamed: bool = False


@dataclass(eq=False)
class Sample:
    cost: Poly
    top: Poly
    outcome: Atom
    line: int
    rest: Script

    @property
    def facts(self) -> tuple[Poly, Poly]:
        outcome = symbol(self.outcome.number)
        return outcome, self.top - outcome


@dataclass(eq=False)
class Name:
    symbol: Atom
    rest: Script
    facts: tuple[Poly, ...] = ()


@dataclass(eq=False)
class Ghost(Name):
    """A `move` of `theories/data` with its `arguments`. Its `fresh` symbols start at `symbol`."""

    move: str = ""
    arguments: tuple[object, ...] = ()
    fresh: int = 0


@dataclass(eq=False)
class Opened(Ghost):
    """The move that opens a value of this `weight`. If it `forks`, several parts share that."""

    weight: Poly = ZERO
    forks: bool = False


@dataclass(eq=False)
class Told(Ghost):
    """A move that has no new symbol, but whose facts what it needs may depend on."""


@dataclass(eq=False)
class Picked(Ghost):
    """What follows a `Sample` that indexes a segment.

    The element drawn adds the new symbol `measure` to the segment's `total`.
    """

    measure: Poly = ZERO
    total: Poly = ZERO


@dataclass(eq=False)
class Ranked(Ghost):
    """The same, where the first two new symbols count the elements below it and above."""


@dataclass(eq=False)
class Shuffled(Ghost):
    """A shuffle of a list of this `length`. The second new symbol is a tally with this `mean`."""

    length: Poly = ZERO
    mean: Poly = ZERO


@dataclass(eq=False)
class Relied(Ghost):
    """A call of the code named `move`, whose `price` is in the `Run` before it."""

    required: Poly = ZERO
    price: Poly = ZERO


@dataclass(eq=False)
class Jump:
    """To a node or an exit. `arguments` and `cells` include the ghosts and the pins."""

    target: Cut
    line: int
    arguments: tuple[Poly, ...] = ()
    cells: tuple[int, ...] = ()

    @property
    def mapping(self) -> dict[Atom, Poly]:
        return assignment(self.arguments)


@dataclass(eq=False)
class Call:
    """An exit's own symbols are numbered from `first_fresh` in the script that follows it."""

    entry: Jump
    first_fresh: int
    returns: dict[Cut, Script]

    def mapping(self, exit: Cut) -> dict[Atom, Poly]:
        own = range(exit.pattern.symbol_count - len(self.entry.arguments))
        return assignment([*self.entry.arguments, *(symbol(self.first_fresh + i) for i in own)])

    def determined(self, exit: Cut) -> dict[Atom, Poly]:
        """The fresh symbols that the exit's invariant gives in terms of the arguments."""
        mapping, shift = self.mapping(exit), self.first_fresh - len(self.entry.arguments)
        solved = exit.determined.items()
        return {symbol_atom(atom.number + shift): term.substitute(mapping) for atom, term in solved}

    def facts(self, exit: Cut) -> list[Poly]:
        mapping = self.mapping(exit)
        return [fact.substitute(mapping) for fact in exit.invariant]


Script: TypeAlias = Run | Know | Split | Dead | Each | Sample | Name | Jump | Call


@dataclass(eq=False)
class Graph:
    """`start` belongs to the first procedure, but is none of its nodes.

    With `counts_rounds`, templates are made as if every visit to a node had a cost.
    `kinds` has the cases of each kind of value that owns cells.
    """

    start: Cut
    procedures: list[Procedure]
    counts_rounds: bool = False
    kinds: dict[Hashable, list[Cut]] = field(default_factory=dict)

    @property
    def nodes(self) -> list[Cut]:
        return [self.start, *(node for procedure in self.procedures for node in procedure.nodes)]

    @property
    def cuts(self) -> list[Cut]:
        """All whose invariant and potential are for the search to find."""
        return [*self.nodes[1:], *(exit for callee in self.procedures[1:] for exit in callee.exits)]

    def steps(self) -> Iterator[Script]:
        for node in self.nodes:
            yield from steps(node.script)


@lru_cache(maxsize=1024)
def _determined(invariant: tuple[Poly, ...], ghosts: int) -> dict[Atom, Poly]:
    known, solved = Simplex(invariant), dict[Atom, Poly]()
    for fact in invariant:
        if fact.is_linear and known.implies(-fact) and (fact := fact.substitute(solved)).atoms:
            atom = fact.atoms[-1]
            if atom.number >= ghosts and abs(slope := fact.coefficient(atom)) == 1:
                value = {atom: symbol(atom.number) - fact * slope}
                solved = {key: old.substitute(value) for key, old in solved.items()} | value
    return solved


def steps(script: Script | None, *, past_calls: bool = True) -> Iterator[Script]:
    """The parts of a script, itself included."""
    pending = [script] if script else []
    while pending:
        yield (step := pending.pop())
        match step:
            case Run() | Know() | Sample() | Name():
                pending.append(step.rest)
            case Split():
                pending += [step.no, step.yes]
            case Each():
                pending += reversed(step.outcomes)
            case Call():
                pending += [*step.returns.values(), step.entry] if past_calls else [step.entry]
