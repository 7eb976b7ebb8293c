"""The annotations of a `def`, which Python evaluates when it runs the statement."""

from __future__ import annotations

import ast
from collections.abc import Collection

from tachis_py.frontend.project import Assigned, Class, Project
from tachis_py.frontend.refusal import Fault, Refusal, Undefined, at
from tachis_py.frontend.source import FunctionNode, Source


def check_annotations(
    project: Project, source: Source, function_node: FunctionNode, local_names: Collection[str]
) -> None:
    """Raises `Fault` if one would fail, and another `Refusal` if one may do more than name a type.

    `local_names` hide globals where the `def` stands. Those within its body are not looked at.
    """

    def check(node: ast.expr) -> None:
        match node:
            case ast.Constant():
                pass
            case ast.Name() | ast.Attribute() if _root(node) in local_names:
                raise Refusal(f"the local `{_root(node)}` in an annotation", "quote it")
            case ast.Name() | ast.Attribute() if _root(node):
                try:
                    project.resolve(source, node)
                except Undefined as refusal:
                    if not project.modules.summary(source).stars:
                        raise Fault(refusal.construct, refusal.advice) from None
                    raise
                bases = (part.value for part in ast.walk(node) if isinstance(part, ast.Attribute))
                if any(isinstance(project.resolve(source, base), Assigned) for base in bases):
                    raise Refusal(f"`{ast.unparse(node)[:40]}` in an annotation", "quote it")
            case ast.BinOp(ast.Constant(str()), _, _) | ast.BinOp(_, _, ast.Constant(str())):
                raise Fault("`|` on a quoted type", "quote the whole annotation")
            case ast.Subscript(base) if _root(base) not in local_names and is_plain(base):
                raise Fault(f"`{ast.unparse(node)}`, whose class is not generic,", "quote it")
            case ast.Subscript(left, right) | ast.BinOp(left, ast.BitOr(), right):
                check(left)
                check(right)
            case ast.Tuple(items) | ast.List(items):
                for item in items:
                    check(item)
            case _:
                raise Refusal(f"`{ast.unparse(node)[:40]}` in an annotation", "quote it")

    def is_plain(base: ast.expr) -> bool:
        cls = project.try_resolve(source, base)
        is_bare = isinstance(cls, Class) and not (cls.node.bases or cls.node.keywords)
        return is_bare and "__class_getitem__" not in project.attribute_names

    if "@__future__.annotations" in project.modules.summary(source).bindings.get("annotations", []):
        return
    given = (node for node in ast.iter_child_nodes(function_node.args) if isinstance(node, ast.arg))
    for annotation in filter(None, [*(each.annotation for each in given), function_node.returns]):
        with at(source.path, annotation.lineno):
            check(annotation)


def _root(node: ast.expr) -> str:
    return _root(node.value) if isinstance(node, ast.Attribute) else getattr(node, "id", "")
