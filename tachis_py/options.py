"""What a user can choose about a run."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

from tachis_py.progress import Progress, silent
from tachis_py.report import Item, Shard


@dataclass(frozen=True)
class Options:
    """`timeout` is in seconds, for one item. `allowed_axioms` adds to the four standard ones.

    `effort` multiplies the work that the search may do for a function. With `count`, the cost is
    the number of calls that are written with that name, unless a `spec` names another.

    `unsaved` has contents to read in place of those on disk, by absolute path. `listener` is given
    each function's item as soon as all those before it in the report are decided.

    With `lower`, inference looks for a lower bound too, and for a tail at each chance of `tails`.
    """

    timeout: float = 60.0
    jobs: int = field(default_factory=lambda: os.cpu_count() or 1)
    backend: str = "auto"
    allowed_axioms: frozenset[str] = frozenset()
    progress: Progress = silent
    shard: Shard | None = None
    effort: float = 1.0
    count: str | None = None
    unsaved: Mapping[Path, bytes] = field(default_factory=dict, hash=False)
    listener: Callable[[Item], None] | None = None
    lower: bool = False
    tails: tuple[Fraction, ...] = ()
