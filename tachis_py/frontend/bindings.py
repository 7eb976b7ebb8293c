"""Which statements of a module may have given a global its value, once it has loaded or before."""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from tachis_py.frontend.source import binders, bound_by, never_run

Place: TypeAlias = tuple[int, int]
END: Place = (1 << 62, 0)
_COMPOUND = (ast.If, ast.Try, ast.TryStar, ast.For, ast.While, ast.With, ast.Match)


@dataclass(frozen=True, slots=True)
class Binding:
    """The node that binds or deletes a name, and the innermost statement around it."""

    node: ast.AST
    statement: ast.stmt


# None stands for the name's being unset.
State: TypeAlias = frozenset[Binding | None]


class Bindings:
    """`named` has an `import *` under `*`. What never runs is in `for_typing` alone."""

    def __init__(self, tree: ast.Module) -> None:
        self._never_run = never_run(tree)
        self.named: dict[str, list[Binding]] = defaultdict(list)
        skipped = {n for test in self._never_run for each in test.body for n in ast.walk(each)}
        self.for_typing = {name for node in skipped if (name := bound_by(node))}
        self._top: dict[Binding, ast.stmt] = {}
        for top in tree.body:
            for name, binding in _bindings(top):
                if binding.statement not in skipped:
                    self.named[name].append(binding)
                    self._top[binding] = top

    def in_force(self, sure: Sequence[Binding], unsure: Sequence[Binding], place: Place) -> State:
        """Which of these bindings of one name may be the latest at a place.

        An `unsure` one may leave the name as it was.
        """

        def within(node: ast.AST) -> State:
            return frozenset(b for b in (*sure, *unsure) if _holds(node, _start(b.node)))

        def after(block: Sequence[ast.stmt], state: State) -> State:
            for node in block:
                if _start(node) > place:
                    break
                state = inside(node, state) if _holds(node, place) else past(node, state)
            return state

        def inside(node: ast.stmt, state: State) -> State:
            blocks = [node.body, node.orelse] if isinstance(node, ast.If) else []
            for block in [node.body] if isinstance(node, ast.Try) else blocks:
                if any(_holds(statement, place) for statement in block):
                    return after(block, state | {b for b in within(node) if b and _is_test(b)})
            return state | {b for b in within(node) if b and _may_precede(b, node)}

        def past(node: ast.stmt, state: State) -> State:
            match node:
                case ast.If(test, body, orelse):
                    state |= within(test)
                    taken = frozenset() if node in self._never_run else after(body, state)
                    if (holds := _of_python_3(test)) is not None:
                        return taken if holds else after(orelse, state)
                    return taken | after(orelse, state)
                case ast.Try(body, handlers, orelse, final):
                    failed = state.union(*map(within, body))
                    ends = [after(h.body, failed) | _caught(h, within(h)) for h in handlers]
                    return after(final, after([*body, *orelse], state).union(*ends))
                case ast.Raise() | ast.Expr(ast.Call(ast.Attribute(ast.Name("sys"), "exit"))):
                    return frozenset()
            own = within(node)
            is_sure = own and own.isdisjoint(unsure) and not isinstance(node, _COMPOUND)
            return own if is_sure else state | own

        tops = {self._top[binding] for binding in (*sure, *unsure)}
        return after(sorted(tops, key=_start), frozenset([None]))


def _of_python_3(test: ast.expr) -> bool | None:
    """The truth of a test that only tells Python 2 from Python 3."""
    version = r"sys\.version_info(?:(?:\[0\]|\.major) (>=|==|<) 3| (>=|>|<) \(3(?:,|, 0)\))"
    found = re.fullmatch(version, ast.unparse(test))
    return found and "<" not in found.groups()


def _bindings(statement: ast.stmt) -> Iterator[tuple[str, Binding]]:
    if not (isinstance(statement, ast.AnnAssign) and statement.value is None):
        inner = list(_inner(statement)) if isinstance(statement, _COMPOUND) else []
        for name, node in binders(statement):
            if not any(_holds(each, _start(node)) for each in inner):
                yield name, Binding(node, statement)
        for each in inner:
            yield from _bindings(each)


def _inner(node: ast.AST) -> Iterator[ast.stmt]:
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.stmt):
            yield child
        elif isinstance(child, ast.ExceptHandler | ast.match_case):
            yield from child.body


def _is_test(binding: Binding) -> bool:
    return isinstance(binding.statement, ast.If)


def _may_precede(binding: Binding, around: ast.stmt) -> bool:
    """Whether it may run before a place in the same statement: a plain target is bound last."""
    targets = [around, *getattr(around, "targets", []), getattr(around, "target", None)]
    targets += [part for target in targets for part in getattr(target, "elts", [])]
    return isinstance(around, _COMPOUND) or binding.node not in targets


def _caught(handler: ast.ExceptHandler, bindings: State) -> State:
    return frozenset(b for b in bindings if b and b.node is handler)


def _start(node: ast.AST) -> Place:
    decorators = getattr(node, "decorator_list", [])
    first = decorators[0] if decorators else node
    return first.lineno, first.col_offset  # type: ignore[union-attr]


def _holds(node: ast.AST, place: Place) -> bool:
    return _start(node) <= place < (node.end_lineno, node.end_col_offset)  # type: ignore[attr-defined]
