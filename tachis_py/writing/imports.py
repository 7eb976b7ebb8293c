"""Brings names of `tachis_py` into a module, without changing what any of its own names mean."""

import ast
import re
from itertools import pairwise

from tachis_py.writing.text import Edit, Place, Text, first_line, insertion

PACKAGE = "tachis_py"
ALSO_IN_MATH = ("factorial", "log2", "sqrt")
# A comment that means something only at the top of a file.
_FIRST_COMMENT = re.compile(r"#!|.*coding[:=]")


class Imports:
    """Those that claims need from `line` on. Ask for each name, and then for the edits."""

    def __init__(self, text: Text, line: int) -> None:
        self._text = text
        self._above = [
            node
            for node in text.tree.body
            if isinstance(node, ast.Import | ast.ImportFrom) and node.lineno < line
        ]
        self._missing: set[str] = set()
        self._needs_package = False

    def name(self, name: str) -> str:
        """How to write it here."""
        package = None
        for node in self._above:
            for alias in node.names:
                written = alias.asname or alias.name
                if self._text.bindings[written] != 1:
                    continue
                if isinstance(node, ast.Import):
                    package = written if alias.name == PACKAGE else package
                elif alias.name == name and self._gives(node, name):
                    return written
        if package is None and name not in self._text.bindings:
            self._missing.add(name)
            return name
        self._needs_package |= package is None
        return f"{package or PACKAGE}.{name}"

    def edits(self) -> list[Edit]:
        edits, lines = list[Edit](), [f"import {PACKAGE}\n"] * self._needs_package
        ours = (n for n in self._above if isinstance(n, ast.ImportFrom) and self._gives(n, "spec"))
        if existing := next((node for node in ours if node.names[0].name != "*"), None):
            edits += [self._added(existing, name) for name in sorted(self._missing)]
        elif self._missing:
            lines.append(f"from {PACKAGE} import {', '.join(sorted(self._missing))}\n")
        return edits + ([self._statements("".join(lines))] if lines else [])

    @staticmethod
    def _gives(node: ast.ImportFrom, name: str) -> bool:
        modules = (PACKAGE, "math") if name in ALSO_IN_MATH else (PACKAGE,)
        return node.module in modules and not node.level

    def _added(self, statement: ast.ImportFrom, name: str) -> Edit:
        """In alphabetical order, and on a line of its own if the others are."""
        last = statement.names[-1]
        later = next((alias for alias in statement.names if alias.name > name), None)
        start = self._text.start(later or last)
        margin = self._text.margin(start.line)
        gap = f"\n{margin}" if len(margin) == start.column else " "
        if later:
            return insertion(start, f"{name},{gap}")
        return insertion(self._text.end(last), f",{gap}{name}")

    def _statements(self, lines: str) -> Edit:
        """After the docstring and the imports that the module starts with."""
        body, lead = self._text.tree.body, None
        for node, following in pairwise(body):
            is_docstring = node is body[0] and ast.get_docstring(self._text.tree) is not None
            if not is_docstring and not isinstance(node, ast.Import | ast.ImportFrom):
                break
            lead = node if following.lineno != node.end_lineno else lead
        if lead is not None:
            return insertion(Place((lead.end_lineno or 0) + 1, 0), f"\n{lines}")
        line = first_line(body[0])
        while line > 1 and self._is_attached_comment(line - 1):
            line -= 1
        return insertion(Place(line, 0), f"{lines}\n\n")

    def _is_attached_comment(self, line: int) -> bool:
        text = self._text.lines[line - 1]
        return text.startswith("#") and not (line <= 2 and _FIRST_COMMENT.match(text))
