"""Source code as highlighted lines."""

import ast
import re
import tokenize
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from markupsafe import Markup, escape
from pygments.lexers import PythonLexer
from pygments.token import Token

from tachis_py import frontend
from tachis_py.emit.program import definitions
from tachis_py.errors import InputError
from tachis_py.prover.outline import ALWAYS_LISTED, DEFINITIONS, ENDINGS
from tachis_py.report import Item

PYTHON_STYLES = {
    Token.Keyword: "keyword",
    Token.Operator.Word: "keyword",
    Token.Comment: "comment",
    Token.String: "literal",
    Token.Number: "literal",
    Token.Name.Decorator: "command",
    Token.Name.Function: "command",
}
COQ_COMMANDS = ALWAYS_LISTED | DEFINITIONS | (ENDINGS - {"Admitted"})
COQ_COMMANDS |= {"Proof", "From", "Require", "Import", "Export", "Section", "Module", "End"}
COQ_COMMANDS |= {"Inductive", "Record", "Class", "Context", "Notation", "Ltac", "Local", "Global"}
# Pygments has a lexer for Coq, but takes ten times as long over a large development.
COQ = re.compile(
    r'(?P<comment>\(\*.*?\*\))|(?P<literal>"[^"]*")|\b(?:(?P<hole>Admitted|admit|Axiom)'
    rf"|(?P<command>{'|'.join(sorted(COQ_COMMANDS))})"
    r"|(?P<keyword>forall|exists|fun|match|with|end|let|in|if|then|else|rec))\b",
    re.S,
)


@dataclass(frozen=True)
class Listing:
    """`first` is the number of the first line."""

    title: str
    lines: list[Markup]
    first: int = 1


def coq(text: str) -> list[Markup]:
    return _lines(_coq_tokens(text))


def coq_file(file: str) -> Listing | None:
    """None if the file is not here, as with a report that was saved elsewhere."""
    try:
        text = Path(file).read_text("utf-8-sig", "replace") if file.endswith(".v") else None
    except (OSError, ValueError):
        return None
    return None if text is None else Listing(file, coq(text))


def python_function(item: Item) -> Listing | None:
    try:
        with tokenize.open(item.file) as file:
            text = file.read()
        nodes = ast.walk(ast.parse(text)) if item.file.endswith(".py") else iter(())
    except (OSError, ValueError, SyntaxError, RecursionError):
        return None
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef) and node.lineno == item.line:
            first = min((part.lineno for part in node.decorator_list), default=node.lineno)
            own = "\n".join(text.split("\n")[first - 1 : node.end_lineno])
            return Listing(item.file, _lines(_python_tokens(own)), first)
    return None


def generated_coq(item: Item) -> Listing | None:
    """The statement that was checked, after the program if its Python has an exact translation."""
    parts = []
    try:
        module = frontend.read(Path(item.file), name=item.name, model=item.counted[0], vague=True)
        for function in () if item.has_unknowns else module.items:
            if isinstance(function, frontend.Function) and function.line == item.line:
                parts.append(definitions(function))
    except (InputError, ValueError):
        pass
    text = "\n".join([*parts, item.theorem or ""]).strip()
    return Listing("Generated Coq", coq(text)) if text else None


def _python_tokens(text: str) -> Iterator[tuple[str | None, str]]:
    for token, value in PythonLexer(stripnl=False).get_tokens(text):
        yield next((style for kind, style in PYTHON_STYLES.items() if token in kind), None), value


def _coq_tokens(text: str) -> Iterator[tuple[str | None, str]]:
    at = 0
    for found in COQ.finditer(text):
        yield None, text[at : found.start()]
        yield found.lastgroup, found[0]
        at = found.end()
    yield None, text[at:]


def _lines(tokens: Iterable[tuple[str | None, str]]) -> list[Markup]:
    """No span crosses a line, so each line stands alone."""
    parts = []
    for style, text in tokens:
        safe = str(escape(text))
        opening = f'<span class="{style}">'
        parts.append(
            opening + safe.replace("\n", f"</span>\n{opening}") + "</span>" if style else safe
        )
    return [Markup(line) for line in "".join(parts).rstrip("\n").split("\n")]
