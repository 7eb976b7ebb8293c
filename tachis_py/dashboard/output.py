"""Writes a site into a folder, where it touches no file but its own."""

import re
from collections.abc import Mapping
from pathlib import Path

from tachis_py.errors import InputError

MANIFEST = ".tachis-site"
PAGE = re.compile(r"[\w-]+\.(html|css|js)", re.ASCII)


def write(folder: Path, pages: Mapping[str, str]) -> None:
    manifest = folder / MANIFEST
    listed = manifest.read_text(errors="replace").split() if manifest.exists() else []
    ours = set(filter(PAGE.fullmatch, listed))
    for name in sorted(pages.keys() - ours):
        if (folder / name).exists():
            raise InputError(f"{folder / name} is in the way: tachis dashboard did not write it")
    folder.mkdir(parents=True, exist_ok=True)
    # Listed before they are written, so that an interrupted run leaves no page unaccounted for.
    manifest.write_text("\n".join(sorted(ours | pages.keys())))
    for name in ours:
        (folder / name).unlink(missing_ok=True)
    for name, text in pages.items():
        (folder / name).write_text(text, "utf-8", "backslashreplace")
    manifest.write_text("\n".join(sorted(pages)))
