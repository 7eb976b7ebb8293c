"""Where a coarse translation may cost more than CPython does, whatever the adversary answers.

That is harmless to an upper bound on the mean, and not to every other kind of claim.
"""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Iterator

from tachis_py.frontend.items import Function, Side
from tachis_py.frontend.specs import Spec

# Through these a library runs code of the user's, which its model does as often as it may.
_CALLING_BACK = {"map", "filter", "iter", "key", "itertools", "functools", "operator", "*"}
_PLAIN_DECORATORS = {"spec", "staticmethod", "classmethod", "property", "dataclass"}


def objection(function: Function, side: Side) -> str | None:
    """Why a theorem of this kind about the translation would not be one about the function."""
    if not function.program.unknowns or side.kind == "ends":
        return None
    for parameter in function.parameters:
        if parameter.name.startswith("cost_of("):
            return f"`{parameter.name}` only bounds the mean cost of a call from above"
    if side.kind == "tail":
        return None
    if function.prices == "entropy" or function.target is None:
        return "the translation has unknown values, and may draw more than the function does"
    if cause := next(_doubts(function.target.spec), None):
        return f"the translation has unknown values, and may run more of {cause} than Python does"
    return None


def _doubts(spec: Spec) -> Iterator[str]:
    """In all the code that the function names, and that names in its turn."""
    bound = defaultdict[str, list[ast.AST]](list)
    for source in spec.project.sources:
        for statement in source.tree.body:
            for name in _names(statement, binding=True):
                bound[name].append(statement)
    owner = spec.definition.owner
    pending, seen = [owner.node if owner else spec.definition.node, *bound["*"]], set[str]()
    while pending:
        code = pending.pop()
        for node in ast.walk(code):
            if isinstance(
                node, ast.Yield | ast.YieldFrom | ast.GeneratorExp | ast.AsyncFunctionDef
            ):
                yield "a generator"
            for decorator in getattr(node, "decorator_list", ()):
                name = ast.unparse(getattr(decorator, "func", decorator)).rpartition(".")[2]
                yield from [f"what `{name}` decorates"] * (name not in _PLAIN_DECORATORS)
        for name in sorted(_names(code, binding=False) - seen):
            seen.add(name)
            pending += bound[name]
            yield from [f"what `{name}` is given"] * (name in _CALLING_BACK)


def _names(code: ast.AST, *, binding: bool) -> set[str]:
    """Those that it defines, assigns or imports, or else all that it mentions."""
    found = set[str]()
    for node in ast.walk(code):
        match node:
            case ast.FunctionDef(name) | ast.AsyncFunctionDef(name) | ast.ClassDef(name) if binding:
                found.add(name)
            case ast.Name(name, use) | ast.Attribute(_, name, use):
                is_outermost = not isinstance(code, ast.FunctionDef) or not isinstance(
                    node, ast.Name
                )
                if not binding or (isinstance(use, ast.Store) and is_outermost):
                    found.add(name)
            case ast.alias(name, alias):
                found.update([alias or name.partition(".")[0]] if binding else name.split("."))
            case ast.ImportFrom(str(name)) | ast.keyword(str(name)) if not binding:
                found.update(name.split("."))
    return found
