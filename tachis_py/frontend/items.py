"""What the front end makes of a Python file, for the later stages."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from tachis_py import Model
from tachis_py.errors import InputError
from tachis_py.frontend.formula import TRUE, Formula, Name, Sort, show
from tachis_py.randml.terms import Named

if TYPE_CHECKING:
    from tachis_py.frontend.specs import Target

# A `list` or a `tuple` holds integers. In a formula a `str` is the list of its code points.
# A `size` is a natural number that is named by a Python expression: see `quantities`.
InputType: TypeAlias = Literal["int", "bool", "float", "list", "tuple", "str", "size"]

SORTS: dict[InputType, Sort] = {
    "int": "int", "bool": "int", "float": "real", "list": "list", "tuple": "list", "str": "list",
    "size": "int",
}  # fmt: skip


def quantities(name: str, shown: str) -> dict[str, InputType]:
    """All that a coarse translation knows of an input of a type such as `list[str] | None`."""
    kind, _, rows = shown.removesuffix(" | None").partition("[")
    is_optional = shown.endswith(" | None")
    for number in ("int", "bool", "float"):
        if kind == number:
            return {f"{name} or 0" if is_optional else name: number}
    if kind == "linked":
        return {f"size({name})": "size"}
    if kind in ("callable", "Random"):
        return {f"cost_of({name})": "size"} if kind == "callable" else {}
    whole = f"{name} or {'{}' if kind == 'dict' and rows else '()'}" if is_optional else name
    values = f"({whole}).values()" if is_optional else f"{name}.values()"
    sizes = f"map(len, {values if kind == 'dict' else whole})"
    of_rows = [f"sum({sizes})", f"max({sizes}, default=0)"] if rows else []
    return dict.fromkeys([f"len({whole})", *of_rows], "size")


def row_sizes(name: str) -> tuple[str, str]:
    return f"len({name})", f"sum(map(len, {name}))"


class SourceError(InputError):
    """A file that cannot be read as Python, or a `spec` that is malformed."""

    def __init__(self, file: Path, line: int | None, message: str) -> None:
        super().__init__(file, line, message)
        self.file = file
        self.line = line
        self.message = message

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.message}"


@dataclass(frozen=True, slots=True)
class Nodes:
    """The class of the nodes of a linked input, and what each of their fields holds."""

    name: str
    fields: Mapping[str, Literal["link", "int", "unknown"]] = field(hash=False)
    may_be_none: bool

    @property
    def links(self) -> list[str]:
        return [name for name, kind in self.fields.items() if kind == "link"]

    @property
    def shown(self) -> str:
        return f"linked[{self.name}]" + " | None" * self.may_be_none


@dataclass(frozen=True, slots=True)
class Parameter:
    """An input that the theorem ranges over.

    An object gives one for each field, with a name such as `self.sides`, and a random
    generator gives none. The type is `guessed` when no annotation states it. A linked input
    gives its `size(...)`, and under its own name a list that says which tree of `nodes` it is.
    One that `has_rows` gives its length and theirs in all, and likewise a list that says the rest.
    """

    name: str
    type: InputType
    guessed: bool = False
    nodes: Nodes | None = None
    has_rows: bool = False

    @property
    def is_recipe(self) -> bool:
        """Whether it only says how to build an argument, so that no claim may speak of it."""
        return bool(self.nodes or self.has_rows)

    @property
    def is_limit(self) -> bool:
        """Whether it bounds the length of a loop, and is no value of the arguments."""
        return self.name.startswith("most(")

    @property
    def formula(self) -> Name:
        return Name(self.name, SORTS[self.type])


@dataclass(frozen=True, slots=True)
class Side:
    """What may be said besides an upper bound: that the expected cost is `at_least` a bound, that
    the function `ends`, or as a `tail` that the cost exceeds a bound with at most some `chance`.
    """

    kind: Literal["at_least", "ends", "tail"]
    bound: Formula | None = None
    chance: Fraction | None = None

    def __str__(self) -> str:
        if self.bound is None:
            return "it ends with probability 1"
        if self.chance is None:
            return f"cost >= {show(self.bound)}"
        return f"cost > {show(self.bound)} with a chance of at most {float(self.chance):g}"


@dataclass(frozen=True, slots=True)
class Claim:
    """What a `spec` says. `raises` names exception classes, and covers their subclasses."""

    cost: Formula | None = None
    requires: Formula = TRUE
    ensures: Formula = TRUE
    raises: tuple[str, ...] = ()
    sides: tuple[Side, ...] = ()


@dataclass(frozen=True, slots=True)
class LoopHint:
    """An `invariant(...)`, over the locals as they are when the loop's body starts.

    `line` is that of the loop's `Mark`.
    """

    line: int
    condition: Formula
    credits: Formula | None


@dataclass(frozen=True, slots=True)
class Contract:
    """A callee whose claim the search may use, and its `code` in the caller's program."""

    callee: Function
    code: Named


@dataclass(frozen=True, slots=True)
class ExceptionClass:
    """A class that a program may raise, as the integer `code`. It is among its `ancestors`."""

    name: str
    code: int
    ancestors: frozenset[str]


# What outside code raises, or an operation that is not followed. Every claim allows it.
OUTSIDE_EXCEPTION = ExceptionClass("an exception from outside", 0, frozenset())


@dataclass(frozen=True, slots=True)
class Obstacle:
    """Why a place is stuck, and what to try. `lost` is the callee there, if it was not followed."""

    what: str
    advice: str
    lost: str | None


@dataclass(frozen=True, slots=True)
class Unknowns:
    """What there is to say of a program that asks the adversary.

    `inputs` has the type of each, and whether that is a guess, and `outside` the calls that are not
    counted. `loops` say, by line, what each loop depends on.
    """

    inputs: Mapping[str, tuple[str, bool]]
    outside: tuple[str, ...]
    obstacles: tuple[Obstacle, ...]
    loops: tuple[tuple[int, str], ...]


@dataclass(frozen=True, slots=True)
class RealDraw:
    """A call to `random` or `uniform`, by where it ends, and the number of values it is drawn from.

    A name is that of the parameter whose denominator is the number.
    """

    file: Path
    end_line: int | None
    end_column: int | None
    cells: int | str


@dataclass(frozen=True, slots=True)
class Program:
    """The translation of a function and of all that it reaches.

    `definitions` are the constants that are not the runtime's, each after those that it
    uses. The last is `entry`, which takes all inputs as one pure value and returns a pure
    outcome; `tachis_py.frontend.boundary` builds the one and reads the other. If it `is_call`, the
    entry is the function's own code, as a caller applies it.
    """

    definitions: tuple[Named, ...]
    exceptions: tuple[ExceptionClass, ...]
    hints: tuple[LoopHint, ...] = ()
    real_draws: tuple[RealDraw, ...] = ()
    unknowns: Unknowns | None = None
    contracts: tuple[Contract, ...] = ()
    is_call: bool = False

    @property
    def entry(self) -> Named:
        return self.definitions[-1]


@dataclass(frozen=True, slots=True)
class Function:
    """A translated function or method. `line` is that of its `def`.

    `guards` is what its leading `assert`s and `if ...: raise` ask of the inputs. `result`
    is the type at which `ensures` reads the result, if it does. `provided` has a sentence for
    each thing that the translation assumes. `target` is what another translation starts from.
    """

    name: str
    file: Path
    line: int
    has_spec: bool
    model: Model
    parameters: tuple[Parameter, ...]
    program: Program
    claim: Claim
    guards: Formula = TRUE
    result: InputType | None = None
    provided: tuple[str, ...] = ()
    count: str | None = None
    target: Target | None = field(default=None, compare=False, repr=False)

    @property
    def prices(self) -> Model:
        """The cost model of its program, in which whatever else is counted has become a tick."""
        is_ticked = self.count or self.model == "steps"
        return (
            "tick" if is_ticked or (self.program.unknowns and self.model == "draws") else self.model
        )

    def claiming(self, **changes: Any) -> Function:
        """The function with these parts of its claim changed."""
        return replace(self, claim=replace(self.claim, **changes))

    @property
    def allowed_exceptions(self) -> tuple[ExceptionClass, ...]:
        """Those of the program's exceptions that the claim lets escape."""
        raises = self.claim.raises
        return tuple(
            e
            for e in self.program.exceptions
            if e is OUTSIDE_EXCEPTION or e.ancestors & set(raises)
        )


@dataclass(frozen=True, slots=True)
class Unsupported:
    """A function with no faithful translation, because of `construct` at `place`.

    Or else it `is_timeout`, and `construct` says how much of what it imports was read.
    """

    name: str
    file: Path
    line: int
    has_spec: bool
    model: Model
    construct: str
    place: tuple[Path, int]
    advice: str
    is_timeout: bool = False
    target: Target | None = field(default=None, compare=False, repr=False)

    @property
    def message(self) -> str:
        if self.is_timeout:
            return f"the time ran out after reading {self.construct}; {self.advice}"
        file, line = self.place
        where = f"line {line}" if file == self.file else f"{file.name}, line {line}"
        return f"{where}: {self.construct} is not supported; {self.advice}"


# What is to be decided. Even with no exact translation, its `target` may have a coarse one.
Subject: TypeAlias = Function | Unsupported


@dataclass(frozen=True, slots=True)
class Module:
    """The functions and methods of a file, in order.

    `sources` are the files that were read: this one, then the siblings that it imports.
    A function whose `spec` is malformed has an entry in `errors` and none in `items`.
    """

    file: Path
    items: tuple[Function | Unsupported, ...]
    sources: tuple[Path, ...]
    errors: tuple[SourceError, ...] = ()
