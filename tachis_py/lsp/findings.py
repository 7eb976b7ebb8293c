"""What a job is asked, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from tachis_py import Model
from tachis_py.lsp.watching import Stamp
from tachis_py.options import Options
from tachis_py.prover.library import Library
from tachis_py.report import Item, Problem
from tachis_py.writing.text import Edit


@dataclass(frozen=True)
class Request:
    """`options.unsaved` has the editor's files. With no `library`, the file is only read.

    The functions nearest to the line `focus` go first. `started` is in nanoseconds of the clock.
    """

    path: Path
    options: Options
    model: Model | None
    library: Library | None
    focus: int
    started: int


@dataclass(frozen=True)
class Outline:
    """Where a function is. `line` is that of its `def`, and `name` has the columns of its name.

    `explained` are the lines on which a hover explains it: those of its head and of its loops.
    """

    line: int
    name: tuple[int, int]
    lines: range
    explained: frozenset[int]


@dataclass(frozen=True)
class Reading:
    """What is known before any search: the functions, and all that the verdicts will depend on."""

    sources: frozenset[Path]
    stamps: Mapping[Path, Stamp]
    problems: list[Problem]
    outlines: dict[int, Outline] = field(default_factory=dict)
    has_unclaimed: bool = False


@dataclass(frozen=True)
class Fix:
    """With no `edits`, it starts a skeleton of a proof."""

    title: str
    edits: tuple[Edit, ...] = ()


@dataclass(frozen=True)
class Finding:
    """The verdict on a claim, or what was inferred for a function that has none."""

    item: Item
    is_claim: bool
    fixes: tuple[Fix, ...]
