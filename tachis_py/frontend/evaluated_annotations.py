"""The annotations of a `def`, which Python evaluates when it runs the statement."""

from __future__ import annotations

import ast
from collections.abc import Callable, Collection
from functools import partial

from tachis_py.frontend.project import Assigned, Class, Entity, External, Project
from tachis_py.frontend.refusal import Fault, Refusal, Undefined, at
from tachis_py.frontend.source import FunctionNode, Source, binders

_Resolver = Callable[[ast.expr], Entity | None]
_LONGEST_CHAIN = 12  # of aliases and bases
_HOOKS = ("__eq__", "__getitem__", "__hash__", "__or__", "__ror__")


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
            if not is_inert(project, partial(project.try_resolve, source), annotation):
                raise Refusal(f"`{ast.unparse(annotation)[:40]}` in an annotation", "quote it")


def is_inert(project: Project, resolve: _Resolver, node: ast.expr) -> bool:
    """Whether each global that it applies an operator to is a type that runs no code of the user's.

    That is one from a library, a class with no hook for the operator, or an alias made of those.
    """

    def is_type(resolve: _Resolver, node: ast.expr, is_base: bool, depth: int) -> bool:
        """`is_base` if it is subscripted. `depth` counts the aliases and bases that led here."""

        def are_types(source: Source, nodes: list[ast.expr]) -> bool:
            at_top = partial(project.try_resolve, source)
            return depth < _LONGEST_CHAIN and all(
                is_type(at_top, each, is_base, depth + 1) for each in nodes
            )

        parts = (n.value if isinstance(n, ast.keyword) else n for n in ast.iter_child_nodes(node))
        operands = [part for part in parts if isinstance(part, ast.expr)]
        match resolve(node) or _member(resolve, node), node:
            case External(), _:
                return True
            case Assigned(source, _, value), _:
                return are_types(source, [value])
            case Class(source, ast.ClassDef(_, bases, keywords, _, marks) as cls), _:
                heads = (getattr(n, "func", n) for n in (*marks, *(k.value for k in keywords)))
                return (
                    not (is_base and "__class_getitem__" in _bound(cls))
                    and all(isinstance(project.try_resolve(source, n), External) for n in heads)
                    and are_types(
                        source, [n.value if isinstance(n, ast.Subscript) else n for n in bases]
                    )
                )
            case None, ast.Name() | ast.Attribute():  # Locals are for the caller to check.
                return depth == 0 and not resolve(ast.Name(_root(node)))
            case None, ast.Subscript(base, index):
                return is_type(resolve, base, True, depth) and is_type(resolve, index, False, depth)
            case None, ast.Call(callee) if isinstance(maker := resolve(callee), External):
                names = (
                    n for each in operands[1:] for n in ast.walk(each) if isinstance(n, ast.Name)
                )
                if not maker.name.startswith("typing") and (is_base or any(names)):
                    return False
            case None, ast.Constant() | ast.Tuple() | ast.List() | ast.Starred():
                if is_base or (depth and isinstance(node, ast.Starred)):
                    return False
            case None, ast.BinOp() | ast.BoolOp() | ast.UnaryOp():
                pass
            case _:
                return False
        return all(is_type(resolve, each, False, depth) for each in operands)

    return bool(_root(node)) or is_type(resolve, node, False, 0)


def _member(resolve: _Resolver, node: ast.expr) -> Entity | None:
    """A nested class or a plain value of a class, which as an `Enum` gives its members no hook."""
    if isinstance(node, ast.Attribute) and isinstance(cls := resolve(node.value), Class):
        match [each for each in cls.node.body if node.attr in dict(binders(each))]:
            case [ast.ClassDef() as inner]:
                return Class(cls.source, inner)
            case [ast.Assign([ast.Name(name)], value)] if _bound(cls.node).isdisjoint(_HOOKS):
                return Assigned(cls.source, name, value)
    return None


def _bound(cls: ast.ClassDef) -> set[str]:
    return {name for statement in cls.body for name, _ in binders(statement)}


def _root(node: ast.expr) -> str:
    return _root(node.value) if isinstance(node, ast.Attribute) else getattr(node, "id", "")
