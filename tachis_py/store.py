"""Keeps results in the user's cache, and keeps two runs out of one folder there."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from tachis_py import locations
from tachis_py.digest import digest


class Store:
    """An entry that is damaged, or stands under another's key, is a miss."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def get(self, key: str) -> Any:
        try:
            checksum, _, text = (self.folder / key).read_text("ascii").partition("\n")
        except (OSError, ValueError):
            return None
        touch(self.folder / key)
        return json.loads(text) if checksum == digest(key, text) else None

    def put(self, key: str, value: Any) -> None:
        """A full or read-only disk loses the entry and nothing else."""
        text = json.dumps(value)
        with suppress(OSError):
            write_if_changed(self.folder / key, f"{digest(key, text)}\n{text}".encode())


def write_if_changed(file: Path, content: bytes) -> None:
    """Leaves the old file or the new one, never a part of either."""
    if file.exists() and file.read_bytes() == content:
        return
    file.parent.mkdir(parents=True, exist_ok=True)
    draft = file.with_name(f".{file.name}.{os.getpid()}")
    try:
        draft.write_bytes(content)
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)


def touch(path: Path) -> None:
    """Notes that something in the cache is still of use."""
    with suppress(OSError):
        os.utime(path)


@cache
def tool_digest() -> str:
    """Changes with any change to this program, so that its old results are not reused."""
    files = [*locations.PACKAGE.rglob("*.py"), *locations.TEMPLATES.glob("coq/*")]
    return digest(*(file.read_bytes() for file in sorted(files)))


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    from filelock import FileLock

    folder.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(folder.with_suffix(".lock")):
        yield
