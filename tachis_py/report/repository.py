"""Paths as GitHub wants them: from the root of the repository, and through no link."""

import os
from pathlib import Path


def from_root(file: str) -> str:
    """A report's path, which is from the current folder. One in no repository stays as it is."""
    try:
        real = Path(os.path.realpath(file))
    except ValueError:
        return file
    root = _root(Path.cwd(), real)
    return real.relative_to(root).as_posix() if root else file


def _root(here: Path, file: Path) -> Path | None:
    """A job's workspace is the root, unless the repository was checked out in a folder of it."""
    named = os.environ.get("GITHUB_WORKSPACE")
    workspace = [Path(os.path.realpath(named))] if named else []
    around = [*workspace, here, *here.parents, *file.parents]
    repositories = [folder for folder in around if os.path.exists(folder / ".git")]
    return next((root for root in [*repositories, *workspace] if root in file.parents), None)
