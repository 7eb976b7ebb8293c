"""Where the shipped files and the user's cache are."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries these files inside the package; a checkout has them beside it.
DATA = PACKAGE / "data" if (PACKAGE / "data").is_dir() else PACKAGE.parent
THEORIES = DATA / "theories"
TEMPLATES = DATA / "templates"


def cache_folder() -> Path:
    """The folder for all that can be made again; deleting it loses only time."""
    if chosen := os.environ.get("TACHIS_CACHE_DIR"):
        return Path(chosen).resolve()
    import platformdirs

    return platformdirs.user_cache_path("tachis")


def shown(path: Path) -> str:
    """A path as a report gives it: from the current folder, if it is under that."""
    absolute, here = Path(os.path.abspath(path)), Path.cwd()
    return (absolute.relative_to(here) if absolute.is_relative_to(here) else absolute).as_posix()
