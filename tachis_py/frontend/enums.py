"""Subclasses of `enum.Enum` that only list their members."""

from __future__ import annotations

import ast

from tachis_py.frontend import classes
from tachis_py.frontend.project import Class, External, Project
from tachis_py.frontend.refusal import Changed, Refusal, at


def is_enum(project: Project, cls: Class) -> bool:
    bases = [project.try_resolve(cls.source, base, early=True) for base in cls.node.bases]
    return bases == [External("enum.Enum")] and not cls.node.keywords


def listed(project: Project, cls: Class) -> dict[str, ast.expr]:
    """The expression for the value of each member."""
    found: dict[str, ast.expr] = {}
    classes.check_hooks(project, cls)
    if not {"_name_", "_value_"}.isdisjoint(project.attribute_names):
        raise Changed("an `Enum` whose members may be changed", "assign no `_value_` or `_name_`")
    parts: list[ast.expr | ast.stmt] = [*cls.node.decorator_list, *cls.node.body]
    for statement in parts:
        match statement:
            case ast.Assign([ast.Name(name)], value) if not name.startswith("_"):
                project.check_member(cls, name)
                found[name] = value
            case ast.Pass() | ast.Expr(ast.Constant()):
                pass
            case ast.expr() if project.try_resolve(cls.source, statement, True) == External(
                "enum.unique"
            ):
                pass
            case _:
                with at(cls.source.path, statement.lineno):
                    raise Refusal("an `Enum` with more than members", "move the rest out of it")
    if all(_is_auto(project, cls, value) for value in found.values()):
        return {name: ast.Constant(number) for number, name in enumerate(found, 1)}
    return found


def _is_auto(project: Project, cls: Class, node: ast.expr) -> bool:
    match node:
        case ast.Call(callee, [], []):
            return project.try_resolve(cls.source, callee, early=True) == External("enum.auto")
    return False
