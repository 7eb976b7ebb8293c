"""A loop over a call to a generator function.

The function is written out in place, with the body of the loop at each `yield`. To leave the
loop early, that body returns from the function with a value that says how it left.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from tachis_py.frontend import classes, limits
from tachis_py.frontend.project import Definition
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.source import in_scope
from tachis_py.frontend.translate import assignments, reals, scopes, variables
from tachis_py.frontend.translate.frame import Consumer, Exit, Frame, Join
from tachis_py.frontend.translate.terms import BuiltinLoop, Producer, Term
from tachis_py.randml.build import UNIT
from tachis_py.randml.runtime import make
from tachis_py.randml.terms import Expr

EXHAUSTED = make("Next", UNIT)


def loop(f: Frame, node: ast.For, producer: Producer) -> Expr:
    """Adds the steps of the loop, and gives the term that ends it."""
    definition, body = producer.definition, producer.definition.node.body
    _check(f, definition)
    outside, join = _scope(f), Join(f)

    def consume(item: Term) -> Expr:
        inside = f.exits

        def exits(kind: Exit, value: Expr) -> Expr:
            if kind in ("Next", "Continue"):
                return inside("Next", UNIT)
            join(kind, value)
            return inside("Return", make(kind, value))

        with _within(f, outside), f.apart(exits) as code:
            if not isinstance(node, BuiltinLoop):
                f.count_step()
            assignments.store(f, node.target, item)
            end = f.block(node.body)
        f.code.raises |= code.raises
        return code.close(end)

    given = scopes.plain_parameters(definition.node.args)
    own = scopes.variables(scopes.local_names(given, body), given, body)
    for variable in own.values():
        variable.name += f.fresh()  # The body of the loop must still see its own locals.
    consumer = Consumer(consume, (*(f.consumer.within if f.consumer else ()), definition))
    scope = _Scope(definition, {}, frozenset(), None, None, consumer, definition.node.lineno)
    with (
        _within(f, scope),
        f.apart(lambda kind, value: make("Ok", value if kind == "Return" else EXHAUSTED)) as code,
    ):
        variables.declare(f, own, [])
        for name, argument in zip(given, producer.arguments, strict=True):
            variables.store(f, name, argument)
        reals.mark_locals(f, given, body)
        f.count_step()
        end = f.block(body)
    ending, after = f.attempt(code.close(end)), f.exits
    with f.apart(lambda kind, value: after("Next" if kind == "Break" else kind, value)) as code:
        if join.has_jumps:
            join.resume(ending)
        f.exits = after
        end = f.block(node.orelse)
    return code.close(end)


@dataclass(frozen=True)
class _Scope:
    """The fields of a frame that say which function's text is being translated."""

    definition: Definition
    locals: dict[str, scopes.Variable]
    own: frozenset[scopes.Variable]
    handling: Expr | None
    receiver: scopes.Variable | None
    consumer: Consumer | None
    line: int


def _scope(f: Frame) -> _Scope:
    return _Scope(f.definition, f.locals, f.own, f.handling, f.receiver, f.consumer, f.line)


@contextmanager
def _within(f: Frame, scope: _Scope) -> Iterator[None]:
    before = _scope(f)
    vars(f).update(vars(scope))
    try:
        with at(f.source.path, f.line):
            yield
    finally:
        vars(f).update(vars(before))


def _check(f: Frame, definition: Definition) -> None:
    with at(definition.source.path, definition.node.lineno):
        limits.check_size(definition.node)
        classes.method_kind(f.linker.project, definition)
        if f.consumer and definition in f.consumer.within:
            raise Refusal("a generator that loops over itself", "return a list")
    for node in (node for statement in definition.node.body for node in in_scope(statement)):
        with at(definition.source.path, getattr(node, "lineno", definition.node.lineno)):
            if isinstance(node, ast.Try) and any(isinstance(n, ast.Yield) for n in in_scope(node)):
                raise Refusal("`yield` within `try`", "move it out, or return a list")
            if isinstance(node, ast.Return) and node.value:
                raise Refusal("a generator that returns a value", "use a bare `return`")
            if isinstance(node, ast.stmt) and scopes.is_hint(node):
                raise Refusal("`invariant` in a generator", "remove it, or return a list")
