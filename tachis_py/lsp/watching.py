"""Notices a change on disk to anything that a file's verdicts depend on.

The server looks for itself, since some editors watch no files and none watches all of these.
"""

import os
import time
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

from tachis_py.check.layout import proofs_folder
from tachis_py.frontend.models import USER_MODELS

Stamp: TypeAlias = tuple[int, ...] | None
_CLOCK_SLACK = 20_000_000  # nanoseconds by which the time on a file may lag


def stamps(
    main: Path, sources: Collection[Path], unsaved: Collection[Path], started: int
) -> dict[Path, Stamp]:
    """One that has changed since the job `started` may have been read before, and matches none."""
    watched = [
        *(file for file in sources if file not in unsaved),
        *{file.parent for file in sources},
        *(folder / "pyproject.toml" for folder in main.parents),
        *(path for folder in main.parents for path in _tree(folder / USER_MODELS, ".py")),
        *_tree(proofs_folder(main), ".v"),
    ]
    found = {path: _stamp(path) for path in watched}
    recent = range(started - _CLOCK_SLACK, time.time_ns() + 1)
    return {path: () if stamp and stamp[0] in recent else stamp for path, stamp in found.items()}


def has_changed(taken: Mapping[Path, Stamp]) -> bool:
    return any(_stamp(path) != stamp for path, stamp in taken.items())


def _tree(folder: Path, suffix: str) -> Iterator[Path]:
    yield folder
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if _may_matter(name) and name != "_build"]
        yield from (
            Path(parent, n) for n in [*folders, *files] if n in folders or n.endswith(suffix)
        )


def _stamp(path: Path) -> Stamp:
    """Of a folder, only the names count: an editor makes other files in it all the time."""
    try:
        if path.is_dir():
            return 0, _checksum(filter(_may_matter, os.listdir(path)))
        status = path.stat()
    except OSError:
        return None
    return status.st_ctime_ns, status.st_size, status.st_ino


def _may_matter(name: str) -> bool:
    return name.removesuffix(".py").removesuffix(".v").isidentifier() and name != "__pycache__"


def _checksum(names: Iterable[str]) -> int:
    return zlib.crc32(os.fsencode("/".join(sorted(names))))
