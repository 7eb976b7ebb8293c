"""Coq identifiers for Python names."""

from __future__ import annotations

from collections.abc import Container


def identifier(name: str) -> str:
    """The name in the ASCII letters, digits and underscores that every Coq accepts."""
    spelt = "".join(
        c if c.isascii() and c.isalnum() else "_" if c.isascii() else f"u{ord(c):04x}" for c in name
    )
    return f"_{spelt}" if spelt[:1].isdigit() else spelt


def unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "'"
    return name
