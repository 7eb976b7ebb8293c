"""An inferred theorem as a `@spec`, and the edits that add one or change one of its arguments."""

import ast
import re
from collections.abc import Callable, Mapping
from typing import TypeAlias

import tachis_py
from tachis_py.frontend import Subject
from tachis_py.frontend.source import FunctionNode
from tachis_py.frontend.translate.scopes import parameters
from tachis_py.report import Item
from tachis_py.writing.advice import exceptions, strings
from tachis_py.writing.imports import Imports
from tachis_py.writing.text import Edit, Place, Text, first_line, insertion

WIDTH = 88  # beyond which a claim gets a line for each argument
_LIMIT = re.compile(r"(?<![\w.])most\(")

Arguments: TypeAlias = Mapping[str, str]
"""Those of `spec`, as Python in which the words of `tachis_py` stand bare."""


def forms(item: Item, function: Subject, node: FunctionNode, *, implied: bool) -> list[Arguments]:
    """The ways to claim a proved item, the shortest first. A claim cannot name a limit.

    With `implied`, the item's model is the one that a claim has if it names none.
    """
    assert item.bound is not None
    model, count = item.counted
    rest = {}
    if item.raises:
        rest["raises"] = exceptions(item.raises)
    if count:
        rest["count"] = f'"{count}"'
    elif not (implied and model == "tick"):  # A first `tick` would change what `steps` implies.
        rest["model"] = f'"{model}"'
    if own := _own_code(item, function):
        rest["outside"] = strings(own)
    sides = {"at_least": _lambda(item.lower, node)} if item.lower else {}
    if item.tails:
        tails = (f"{tail.chance}: {_lambda(tail.bound, node)}" for tail in item.tails)
        sides["tail"] = f"{{{', '.join(tails)}}}"
    bounds = [(item.shorter.bound, item.shorter.when)] if item.shorter else []
    found: list[Arguments] = []
    for bound, when in [*bounds, (item.bound, item.requires or "True")]:
        requires = {"requires": _lambda(when, node)} if when != "True" else {}
        found.append({"cost": _lambda(bound, node), **sides, **requires, **rest})
    return [form for form in found if not _LIMIT.search(" ".join(form.values()))]


def added(text: Text, claims: Mapping[int, Arguments]) -> list[Edit]:
    """A `@spec` just above the `def` at each of these lines, and the imports that they need."""
    imports = Imports(text, min(first_line(text.functions[line]) for line in claims))
    edits = []
    for line, arguments in claims.items():
        node, margin = text.functions[line], text.margin(line)
        parts = [f"{name}={_qualified(value, imports.name)}" for name, value in arguments.items()]
        opening = f"{margin}@{imports.name('spec')}("
        if len(whole := f"{opening}{', '.join(parts)})") > WIDTH:
            inner = text.margin(node.body[0].lineno)
            inner = inner if len(inner) > len(margin) else margin + "    "
            whole = "".join([f"{opening}\n", *(f"{inner}{part},\n" for part in parts), margin, ")"])
        edits.append(insertion(Place(line, 0), f"{whole}\n"))
    return imports.edits() + edits


def changed(text: Text, line: int, name: str, value: str) -> list[Edit]:
    """Gives an argument of the `@spec` of the `def` at this line a new value."""
    node = text.functions[line]
    imports = Imports(text, first_line(node))
    calls = [each for each in node.decorator_list if isinstance(each, ast.Call)]
    spellings = ("spec", Imports(text, first_line(node)).name("spec"))
    call = next((c for c in calls if ast.unparse(c.func).endswith(spellings)), None)
    if call is None:
        return []
    value = _qualified(value, imports.name)
    if old := next((each for each in call.keywords if each.arg == name), None):
        edit = Edit(text.start(old), text.end(old), f"{name}={value}")
    elif call.keywords:
        last = text.start(call.keywords[-1])
        margin = text.margin(last.line)
        gap = f"\n{margin}" if len(margin) == last.column else " "
        edit = insertion(text.end(call.keywords[-1]), f",{gap}{name}={value}")
    else:
        end = text.end(call)
        edit = insertion(end._replace(column=end.column - 1), f"{name}={value}")
    return [*imports.edits(), edit]


def _lambda(expression: str, node: FunctionNode) -> str:
    """A constant needs none."""
    names = {part.id for part in ast.walk(ast.parse(expression)) if isinstance(part, ast.Name)}
    used = ", ".join(name for name in parameters(node.args) if name in names)
    if not names and all(word not in expression for word in ("**", "True", "False")):
        return expression
    return f"lambda{' ' * bool(used)}{used}: {expression}"


def _qualified(value: str, spelling: Callable[[str], str]) -> str:
    """With each function of `tachis_py` written as this module has to."""
    calls = (part.func for part in ast.walk(ast.parse(value)) if isinstance(part, ast.Call))
    words = [each for each in calls if isinstance(each, ast.Name) and each.id in tachis_py.__all__]
    data = value.encode()
    for word in sorted(words, key=lambda word: -word.col_offset):
        data = data[: word.col_offset] + spelling(word.id).encode() + data[word.end_col_offset :]
    return data.decode()


def _own_code(item: Item, function: Subject) -> list[str]:
    """What inference left out of the user's own code. `check` does so only if it is told to."""
    if function.target is None or not item.outside:
        return []
    project = function.target.spec.project
    defined = {
        name
        for source in project.sources
        for name, meanings in project.modules.summary(source).bindings.items()
        if not all(meaning.startswith("@") for meaning in meanings)
    }
    return [name for name in item.outside if name.partition(".")[0] in defined]
