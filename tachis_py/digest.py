"""The hash that names cache entries."""

import hashlib


def digest(*parts: str | bytes) -> str:
    """A name for the sequence of parts, which moving a boundary between two of them changes."""
    hasher = hashlib.sha256()
    for part in parts:
        data = part.encode(errors="surrogateescape") if isinstance(part, str) else part
        hasher.update(b"%d:" % len(data) + data)
    return hasher.hexdigest()[:32]
