"""Python source as lines that can be edited, with its encoding and its line ends as they were."""

import ast
import io
import re
import tokenize
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from tachis_py.frontend.source import FunctionNode, bound_by

# Python and editors end a line only so. `str.splitlines` also ends one at a form feed.
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


class Place(NamedTuple):
    """A line, from 1, and the number of characters before the place on it."""

    line: int
    column: int


class Edit(NamedTuple):
    """Puts `text` between two places. Its lines end in a line feed, whatever the file's do."""

    start: Place
    end: Place
    text: str


def insertion(place: Place, text: str) -> Edit:
    return Edit(place, place, text)


def lines_of(text: str) -> list[str]:
    """Each with its ending."""
    return _LINE.findall(text)


def with_line_ends(edit: Edit, lines: Sequence[str]) -> str:
    """The text of an edit, with the line ends of the lines around it."""
    endings = (line[len(line.rstrip("\r\n")) :] for line in lines[edit.start.line - 1 :: -1])
    return edit.text.replace("\n", next(filter(None, endings), "\n"))


def encoding_of(data: bytes) -> str:
    """Raises `SyntaxError` if it is not one that Python knows."""
    return tokenize.detect_encoding(io.BytesIO(data).readline)[0]


@dataclass(frozen=True)
class Text:
    """The content of a file that is known to be Python."""

    data: bytes

    @cached_property
    def lines(self) -> list[str]:
        return lines_of(self.data.decode(encoding_of(self.data)))

    @cached_property
    def tree(self) -> ast.Module:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse("".join(line.rstrip("\r\n") + "\n" for line in self.lines))

    @cached_property
    def functions(self) -> dict[int, FunctionNode]:
        """By the line of the `def`."""
        return {n.lineno: n for n in ast.walk(self.tree) if isinstance(n, FunctionNode)}

    @cached_property
    def bindings(self) -> Counter[str]:
        """How often each name is bound, in any scope. One with 0 may come from an `import *`."""
        found = Counter[str]()
        for node in ast.walk(self.tree):
            bound = node.arg if isinstance(node, ast.arg) else bound_by(node)
            if name := bound or getattr(node, "id", None):
                found[name] += bool(bound)
        return found

    def start(self, node: ast.expr | ast.stmt | ast.alias | ast.keyword) -> Place:
        return self._place(node.lineno, node.col_offset)

    def end(self, node: ast.expr | ast.stmt | ast.alias | ast.keyword) -> Place:
        return self._place(node.end_lineno or 0, node.end_col_offset or 0)

    def margin(self, line: int) -> str:
        text = self.lines[line - 1]
        return text[: len(text) - len(text.lstrip(" \t\f"))].rpartition("\f")[2]

    def edited(self, edits: Iterable[Edit]) -> bytes:
        """Raises `ValueError` unless every other byte can stay. Edits at one place keep order."""
        encoding, lines = encoding_of(self.data), list(self.lines)
        if "".join(lines).encode(encoding) != self.data:
            raise ValueError(f"{encoding} has two ways to write some of its text")
        for edit in sorted(edits, key=lambda edit: edit.start)[::-1]:
            (first, start), (last, end) = edit.start, edit.end
            joined = (
                lines[first - 1][:start] + with_line_ends(edit, self.lines) + lines[last - 1][end:]
            )
            lines[first - 1 : last] = [joined]
        return "".join(lines).encode(encoding)

    def _place(self, line: int, offset: int) -> Place:
        """The parser counts the bytes of UTF-8."""
        return Place(line, len(self.lines[line - 1].encode()[:offset].decode()))


def first_line(node: ast.stmt) -> int:
    """That of its first decorator, if it has any."""
    return min((each.lineno for each in getattr(node, "decorator_list", ())), default=node.lineno)
