"""Replaces a source file so that a failure loses nothing, or shows what would change."""

import os
import shutil
import tempfile
from contextlib import suppress
from difflib import diff_bytes, unified_diff
from io import BytesIO
from pathlib import Path

from tachis_py.locations import shown


def replace_file(path: Path, old: bytes, new: bytes) -> None:
    """Leaves the old content or the new. Raises `OSError`, also if it no longer has the old."""
    file = path.resolve()
    if not os.access(file, os.W_OK) or not file.stat().st_mode & 0o222:
        raise PermissionError("it is read-only")
    handle, name = tempfile.mkstemp(prefix=f".{file.name}.", dir=file.parent)
    try:
        with open(handle, "wb") as draft:
            draft.write(new)
            draft.flush()
            os.fsync(handle)
        with suppress(PermissionError):
            os.chown(name, file.stat().st_uid, file.stat().st_gid)
        shutil.copymode(file, name)
        if file.read_bytes() != old:
            raise OSError("it was changed while tachis was running")
        os.replace(name, file)
    finally:
        Path(name).unlink(missing_ok=True)


def difference(path: Path, old: bytes, new: bytes) -> bytes:
    """As `patch -p1` and `git apply` read it, in the file's own encoding."""
    names = (os.fsencode(f"{side}/{shown(path).lstrip('/')}") for side in "ab")
    before, after = (name + b"\t" * (b" " in name) for name in names)
    lines = diff_bytes(unified_diff, [*BytesIO(old)], [*BytesIO(new)], before, after)
    unended = b"\n\\ No newline at end of file\n"
    return b"".join(line if line.endswith(b"\n") else line + unended for line in lines)
