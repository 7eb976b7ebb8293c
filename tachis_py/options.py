"""What a user can choose about a run."""

import os
from dataclasses import dataclass, field

from tachis_py.progress import Progress, silent
from tachis_py.report import Shard


@dataclass(frozen=True)
class Options:
    """`timeout` is in seconds, for one item. `allowed_axioms` adds to the four standard ones.

    `effort` multiplies the work that the search may do for a function. With `count`, the cost is
    the number of calls that are written with that name, unless a `spec` names another.
    """

    timeout: float = 60.0
    jobs: int = field(default_factory=lambda: os.cpu_count() or 1)
    backend: str = "auto"
    allowed_axioms: frozenset[str] = frozenset()
    progress: Progress = silent
    shard: Shard | None = None
    effort: float = 1.0
    count: str | None = None
