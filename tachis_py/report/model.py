"""What was found about each function and lemma."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias, TypeVar, get_args

from tachis_py import Model
from tachis_py.digest import digest

T = TypeVar("T")

Status: TypeAlias = Literal[
    "proved", "admitted", "tainted", "failed", "blocked", "timeout",
    "refuted", "open", "unsupported",
]  # fmt: skip
STATUSES: tuple[Status, ...] = get_args(Status)
MEANINGS: dict[Status, str] = {
    "proved": "Coq's kernel accepted it, on no axiom but the allowed ones.",
    "admitted": "Its own proof ends in Admitted.",
    "tainted": "It rests on something admitted or failed, an axiom, or a check that was off.",
    "failed": "Its statement or its proof has an error.",
    "blocked": "Something that it needs did not compile.",
    "timeout": "It ran past the time limit.",
    "refuted": "The claim is false, or the expected cost is infinite.",
    "open": "The claim is neither proved nor refuted.",
    "unsupported": "It uses Python that has no translation.",
}
# A report that was saved without these does not say that they were empty.
CALLS_OF = "calls of "  # how a `model` starts that counts the calls with one name
LATER_FIELDS = ("outside", "provided", "guessed", "ends")


@dataclass(frozen=True)
class ShortForm:
    """A bound that the theorem implies `when` this holds of the inputs. Both are Python."""

    bound: str
    when: str


@dataclass(frozen=True)
class Tail:
    """A run costs more than the `bound`, which is Python, with at most this `chance`."""

    chance: float
    bound: str


@dataclass(frozen=True)
class Item:
    """A function or a lemma. `docs/report.md` describes each field but the last.

    `unrecorded` has those of `LATER_FIELDS` that were missing from the report it was read from.
    """

    kind: Literal["function", "lemma"]
    name: str
    file: str
    line: int
    status: Status
    model: str | None = None
    inputs: dict[str, str] = field(default_factory=dict)
    bound: str | None = None
    requires: str | None = None
    ensures: str | None = None
    raises: list[str] = field(default_factory=list)
    theorem: str | None = None
    proof: str | None = None
    assumptions: list[str] = field(default_factory=list)
    paths: dict[str, list[str]] = field(default_factory=dict)
    message: str | None = None
    witness: dict[str, Any] | None = None
    seconds: float = 0.0
    outside: tuple[str, ...] = ()
    provided: tuple[str, ...] = ()
    guessed: tuple[str, ...] = ()
    short: ShortForm | None = None
    lower: str | None = None
    ends: bool | None = None
    tails: tuple[Tail, ...] = ()
    theorems: tuple[str, ...] = ()
    inferred: bool = False
    unrecorded: tuple[str, ...] = ()

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"

    @property
    def counted(self) -> tuple[Model | None, str | None]:
        """Its model, or else the name whose calls are counted."""
        if self.model and self.model.startswith(CALLS_OF):
            return None, self.model.removeprefix(CALLS_OF)
        return next((each for each in get_args(Model) if each == self.model), None), None

    @property
    def has_unknowns(self) -> bool:
        return not {"withstands", "runs.Against"}.isdisjoint((self.theorem or "").split())

    @property
    def is_exact(self) -> bool:
        """Whether the bounds from both sides are one. Until it is proved, `bound` is a claim."""
        return self.status == "proved" and self.lower is not None and self.lower == self.bound

    @property
    def shorter(self) -> ShortForm | None:
        """The short form, unless it only repeats the claim."""
        repeats = ShortForm(self.bound or "", self.requires or "True")
        return None if self.short == repeats else self.short

    @property
    def is_conditional(self) -> bool:
        """Whether its claim rests on more than `requires` says."""
        return bool(self.outside or self.provided or self.guessed)


def count(items: Iterable[Item]) -> dict[Status, int]:
    counted = Counter(item.status for item in items)
    return {status: counted[status] for status in STATUSES if counted[status]}


@dataclass(frozen=True, order=True)
class Problem:
    """An error outside any item. `bad_input` is for Python that cannot be read."""

    file: str
    line: int
    message: str
    bad_input: bool = False

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message}"


@dataclass(frozen=True, order=True)
class Change:
    """A difference from a baseline. One about an error outside any item has no `name`."""

    file: str
    line: int
    name: str
    worse: bool
    message: str


@dataclass(frozen=True)
class Shard:
    """Part `number` of `count`, from 1. The parts of one whole have the same `work`."""

    number: int
    count: int
    work: str = ""

    def take(self, whole: Sequence[T], names: Iterable[str]) -> tuple["Shard", list[T]]:
        """This shard's share of a sorted whole, whose members have these names."""
        return replace(self, work=digest(*names)), list(whole[self.number - 1 :: self.count])


@dataclass(frozen=True)
class Report:
    """Items and errors are kept sorted by place, so that a report does not depend on timing.

    `changes` is None unless it was held against a baseline.
    """

    toolchain: dict[str, str | None]
    items: list[Item]
    errors: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    shard: Shard | None = None
    changes: list[Change] | None = None

    def __post_init__(self) -> None:
        self.items.sort(key=lambda item: (item.file, item.line, item.name))
        self.errors.sort()

    @property
    def counts(self) -> dict[Status, int]:
        return count(self.items)

    @property
    def summary(self) -> str:
        parts = [f"{number} {status}" for status, number in self.counts.items()]
        if self.errors:
            parts.append(f"{len(self.errors)} error{'s' * (len(self.errors) > 1)}")
        summary = ", ".join(parts) or "nothing to report"
        if self.changes is not None:
            worse = sum(change.worse for change in self.changes)
            summary += f"; {worse or 'none'} worse than the baseline"
        return (
            f"{summary} (shard {self.shard.number}/{self.shard.count})" if self.shard else summary
        )

    @property
    def exit_code(self) -> int:
        if any(error.bad_input for error in self.errors):
            return 2
        if self.changes is not None:
            return int(any(change.worse for change in self.changes))
        return int(bool(self.errors) or any(item.status != "proved" for item in self.items))
