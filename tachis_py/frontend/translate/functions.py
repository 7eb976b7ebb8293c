"""Function bodies and function values.

A function is curried, takes the unit value if it has no parameter, and gives an outcome.
"""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace

from tachis_py.frontend import classes
from tachis_py.frontend.constants import NotConstantError
from tachis_py.frontend.project import Class, Definition, External
from tachis_py.frontend.refusal import Mismatch, Refusal, at
from tachis_py.frontend.source import Source, declared, in_scope
from tachis_py.frontend.translate import (
    arguments,
    reals,
    scopes,
    variables,
)
from tachis_py.frontend.translate.arguments import Arguments, Slot
from tachis_py.frontend.translate.frame import Code, Frame, function_exits
from tachis_py.frontend.translate.terms import Int, Producer, Term, Value, constant
from tachis_py.randml.build import UNIT, app, lam, lit, op
from tachis_py.randml.runtime import make, sequence
from tachis_py.randml.terms import Expr, Mark, Rec, Var


def code(
    outer: Frame,
    signature: ast.arguments,
    body: list[ast.stmt],
    line: int,
    cls: Class | None = None,
) -> Rec:
    """The code of a function. A class method is translated once for each `cls`."""
    for node in (node for statement in body for node in in_scope(statement)):
        if isinstance(node, ast.Yield | ast.YieldFrom):
            with at(outer.source.path, node.lineno):
                raise Refusal("`yield`", "loop directly over a call to it, or return a list")
    given = scopes.plain_parameters(signature)
    own = scopes.variables(scopes.local_names(given, body), given, body)
    hidden = declared(body, ast.Global)
    visible = {name: variable for name, variable in outer.locals.items() if name not in hidden}
    f = replace(outer, locals=visible, own=frozenset(), code=Code(), exits=function_exits)
    f.handling, f.receiver, f.consumer, f.line = None, None, None, line
    if given and signature is f.definition.node.args and not own[given[0]].in_cell:
        f.receiver = own[given[0]]
    if cls:
        if not f.receiver:
            raise Refusal("a class method that assigns its class", "use another name")
        f.receiver.alias, given = cls, given[1:]
    variables.declare(f, own, given)
    reals.mark_locals(f, scopes.plain_parameters(signature), body)
    f.count_step()
    end = f.block(body)
    return lam(given, Mark("function", line, f.code.close(end)))


def closure(
    f: Frame, signature: ast.arguments, body: list[ast.stmt], line: int, name: str = ""
) -> Term:
    """A lambda or a nested function, whose defaults are evaluated now."""

    def make_code() -> Expr:
        # By the time that it is called, its own name has been assigned.
        itself = {v for v in [f.locals.get(name)] if v and not v.can_be_deleted}
        return code(replace(f, assigned=f.assigned | itself), signature, body, line)

    slots = arguments.slots(signature, lambda default: f.expression(default))
    return value(f, slots, make_code)


def signature(f: Frame, definition: Definition) -> list[Slot]:
    """The parameters of a function that is defined as its module loads."""
    with at(definition.source.path, definition.node.lineno):
        if isinstance(definition.node, ast.AsyncFunctionDef):
            raise Refusal("`async def`", "analyse a synchronous function")
        scopes.plain_parameters(definition.node.args)
    return arguments.slots(
        definition.node.args, lambda d: default(f, definition.source, definition.owner, d)
    )


def default(f: Frame, source: Source, owner: Class | None, node: ast.expr) -> Term:
    """A value that is computed once, as the module loads, and so must never change."""
    hidden = classes.body_names(owner)
    with at(source.path, node.lineno):
        try:
            return constant(f.linker.folder.at_top(source, node, hidden))
        except NotConstantError:
            if not any(isinstance(n, ast.Name) and n.id in hidden for n in ast.walk(node)):
                entity = f.linker.project.resolve(source, node, early=True)
                if isinstance(entity, Definition | External):
                    return f.grammar.global_value(f, entity)
        raise Refusal(f"the shared value `{ast.unparse(node)[:40]}`", "use a constant or `None`")


def as_value(f: Frame, definition: Definition) -> Term:
    return value(f, signature(f, definition), lambda: f.linker.code(definition))


def bound(f: Frame, method: Definition, receiver: Expr) -> Term:
    """A method as a value, for a fixed receiver."""
    slots = signature(f, method)
    if not slots or not slots[0].is_positional:
        raise Mismatch(method.name)
    names = [f.fresh() for _ in slots[1:]]
    return value(
        f, slots[1:], lambda: lam(names, app(f.linker.code(method), receiver, *map(Var, names)))
    )


def value(f: Frame, slots: Sequence[Slot], make_code: Callable[[], Expr]) -> Term:
    """A function value: see `calls.v`."""
    described = []
    for slot in slots:
        fallback = op("InjR", f.fix(slot.default().value)) if slot.default else op("InjL", UNIT)
        name = f.linker.name_code(slot.keyword) if slot.keyword else lit(0)
        described.append(op("Pair", name, op("Pair", lit(slot.is_positional), fallback)))
    arity = len(slots) if all(slot.is_positional for slot in slots) else -1
    rest = op("Pair", sequence(described), make_code())
    return Value(make("PyFunction", op("Pair", lit(arity), rest)))


def known(f: Frame, definition: Definition, given: Arguments, cls: Class | None = None) -> Term:
    """Calls a function or a method, or with `cls` a class method."""
    parameters = signature(f, definition)[1 if cls else 0 :]
    values = [term.value for term in arguments.matched(definition.name, parameters, given)]
    return Value(f.attempt(app(f.linker.code(definition, cls), *(values or [UNIT]))))


def called(f: Frame, definition: Definition, given: Arguments) -> Term:
    """Calls a function by its name. A generator does nothing until something loops over it."""
    nodes = (node for statement in definition.node.body for node in in_scope(statement))
    if definition.owner or not any(isinstance(node, ast.Yield) for node in nodes):
        return known(f, definition, given)
    terms = arguments.matched(definition.name, signature(f, definition), given)
    f.linker.reached[definition] = None
    return Producer(
        definition, [f.fixed(t if isinstance(t, Int) else Value(t.value)) for t in terms]
    )


def of_model(f: Frame, name: str, model: Callable[..., Term], *first: Term) -> Term:
    """A model as a value, with its `first` arguments fixed. It takes the required ones alone."""
    parameters = list(inspect.signature(model).parameters.values())[1 + len(first) :]
    count = sum(p.default is p.empty and p.kind is not p.VAR_POSITIONAL for p in parameters)
    names = [f.fresh() for _ in range(count if first else max(count, 1))]
    with f.apart() as code:
        result = arguments.modelled(
            f, name, model, Arguments([*first, *(Value(Var(x)) for x in names)], {})
        )
    body = code.close(make("Ok", result.value))
    return value(f, [Slot(None, True, None) for _ in names], lambda: lam(names, body))
