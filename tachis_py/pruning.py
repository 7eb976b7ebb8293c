"""Keeps the cache from growing for ever, without taking anything from under another run."""

import fcntl
import os
import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tachis_py import locations

HOUR = 3600
MONTH = 30 * 24 * HOUR
_claimed: set[Path] = set()


@dataclass(frozen=True)
class Area:
    """A folder of the cache. An entry goes after `lifetime` unused, but for the `spared` latest."""

    name: str
    entries: str
    lifetime: float
    spared: int = 0

    @property
    def folder(self) -> Path:
        return locations.cache_folder() / self.name

    def claim(self) -> Path:
        """Prunes the folder if no other run has claimed it, and holds it until this one ends.

        It prunes at most once an hour. A cache that cannot be written is left alone.
        """
        folder = self.folder
        if folder not in _claimed:
            _claimed.add(folder)
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                lock = os.open(folder / ".lock", os.O_RDWR | os.O_CREAT, 0o666)
                with suppress(OSError):
                    if time.time() - os.fstat(lock).st_mtime > HOUR:
                        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        os.utime(lock)
                        self._prune()
                fcntl.flock(lock, fcntl.LOCK_SH)
        return folder

    def _prune(self) -> None:
        entries = (path for path in self.folder.glob(self.entries) if path.name[-5:] != ".lock")
        latest_first = sorted(((path.stat().st_mtime, path) for path in entries), reverse=True)
        for used, path in latest_first[self.spared :]:
            if time.time() - used > self.lifetime:
                if path.is_dir():
                    shutil.rmtree(path, ignore_errors=True)
                    path.with_suffix(".lock").unlink(missing_ok=True)
                else:
                    path.unlink()


LIBRARY = Area("library", "*/*", HOUR, spared=4)
PROJECTS = Area("projects", "*", MONTH)
VERDICTS = Area("verdicts", "*", MONTH)
SUMMARIES = Area("summaries", "*", MONTH)
