"""How a long stage says where it is, without knowing who listens."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Takes what is being done, the steps done so far and the steps in all."""


def silent(activity: str, done: int, total: int) -> None:
    """The `Progress` that shows nothing."""
