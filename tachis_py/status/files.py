"""Finds and reads Coq's source files."""

import os
from collections.abc import Callable, Iterator
from pathlib import Path

from tachis_py import locations
from tachis_py.errors import InputError
from tachis_py.prover.flags import is_searched

# Other tools keep copies of files in these.
NOT_SOURCES = {"_build", "_opam", "_esy", "node_modules", ".git", ".hg", ".svn"}


def coq_folders(folder: Path) -> Iterator[Path]:
    """A load path's folder, and those under it that Coq would look in."""
    return (parent for parent, _ in _walk(folder, lambda path: is_searched(path.name)))


def coq_files(folder: Path) -> Iterator[Path]:
    """The files under a load path, in the folders that Coq would look in."""
    return (file for _, files in _walk(folder, lambda p: is_searched(p.name)) for file in files)


def every_coq_file(folder: Path) -> Iterator[Path]:
    """Those that Coq would pass over as well."""
    cache = locations.cache_folder()

    def enters(path: Path) -> bool:
        return path != cache and not os.path.exists(path / "pyvenv.cfg")

    return (file for _, files in _walk(folder, enters) for file in files)


def read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from error


def _walk(top: Path, enters: Callable[[Path], bool]) -> Iterator[tuple[Path, list[Path]]]:
    """Each folder with its `.v` files. Links are followed, but not one that leads back up."""
    for parent, folders, files in os.walk(top, followlinks=True):
        here = Path(parent)
        inner = (here / name for name in sorted(folders) if name not in NOT_SOURCES)
        folders[:] = [path.name for path in inner if enters(path) and not _leads_back(path)]
        yield here, [here / n for n in sorted(files) if n.endswith(".v") and n[0] != "."]


def _leads_back(path: Path) -> bool:
    return path.is_symlink() and any(
        parent.resolve().is_relative_to(path.resolve()) for parent in path.parents
    )
