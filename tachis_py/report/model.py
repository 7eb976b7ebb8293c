"""What was found about each function and lemma."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, get_args

Status: TypeAlias = Literal[
    "proved", "admitted", "tainted", "failed", "blocked", "timeout",
    "refuted", "open", "unsupported",
]  # fmt: skip
STATUSES: tuple[Status, ...] = get_args(Status)


@dataclass(frozen=True)
class Item:
    """A function or a lemma. `docs/report.md` describes each field."""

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

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True, order=True)
class Problem:
    """An error outside any item. `bad_input` is for Python that cannot be read."""

    file: str
    line: int
    message: str
    bad_input: bool = False

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.message}"


@dataclass(frozen=True)
class Report:
    """Items and errors are kept sorted by place, so that a report does not depend on timing."""

    toolchain: dict[str, str | None]
    items: list[Item]
    errors: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.items.sort(key=lambda item: (item.file, item.line, item.name))
        self.errors.sort()

    @property
    def counts(self) -> dict[Status, int]:
        counted = Counter(item.status for item in self.items)
        return {status: counted[status] for status in STATUSES if counted[status]}

    @property
    def summary(self) -> str:
        parts = [f"{count} {status}" for status, count in self.counts.items()]
        if self.errors:
            parts.append(f"{len(self.errors)} error{'s' * (len(self.errors) > 1)}")
        return ", ".join(parts) or "nothing to report"

    @property
    def exit_code(self) -> int:
        if any(error.bad_input for error in self.errors):
            return 2
        return int(bool(self.errors) or any(item.status != "proved" for item in self.items))
