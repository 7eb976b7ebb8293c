"""Functions: their code, their values, their decorators, and calls to them."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial

from tachis_py.frontend import classes
from tachis_py.frontend.coarse import lowering, members, values
from tachis_py.frontend.coarse.arguments import (
    Arguments,
    bound,
    bound_later,
    defaults,
    evaluated,
    is_at_loading,
    parameters,
)
from tachis_py.frontend.coarse.frame import Scope, choice, is_closed, text, unknown
from tachis_py.frontend.coarse.linker import Variant
from tachis_py.frontend.coarse.outside import (
    LENT,
    captured_by,
    escape_globals,
    let_go,
    lost,
    outside,
    release,
)
from tachis_py.frontend.coarse.pruning import pruned
from tachis_py.frontend.project import Class, Definition, Entity
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import binders, declared
from tachis_py.frontend.translate import scopes
from tachis_py.frontend.translate.frame import Code, function_exits
from tachis_py.frontend.translate.terms import Term, Value
from tachis_py.randml.build import UNIT, app, lam, op
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr, Mark, Rec, Var

LAZY = "no number or size that {} shares with other code changes before it has run to its end"
_ENDS = "{} would come to an end if left to run"
_WRAPPED = "{} only calls the function that it decorates, once, and with the same arguments"


def code(
    outer: Scope, signature: ast.arguments, body: list[ast.stmt], line: int, cls: Class | None
) -> Rec:
    given = parameters(signature)
    everyone = scopes.parameters(signature)
    own = scopes.variables(scopes.local_names(everyone, body), everyone, body)
    hidden = declared(body, ast.Global)
    visible = {name: variable for name, variable in outer.locals.items() if name not in hidden}
    f = replace(outer, locals=visible, own=frozenset(), code=Code(), exits=function_exits)
    f.handling, f.receiver, f.line = None, None, line
    values.declare(f, own, given)
    if signature.kwarg:
        values.store(f, own[signature.kwarg.arg], unknown())
    if given and signature is f.linker.names.body(f.definition).args and not own[given[0]].in_cell:
        f.receiver = own[given[0]]
        f.receiver.alias = cls
    f.count_step()
    end = f.block(body)
    return lam(given, Mark("function", line, pruned(f.code.close(end))))


def function_value(f: Scope, run: Callable[[Scope, Expr], Term], on_escape: Expr) -> Term:
    """One whose calls do what `run` does with their packed arguments, wherever they are made."""
    inner = replace(f, code=Code(), is_guarded=f.linker.has_try, is_loading=False)
    later = partial(run, inner, Var(given := f.fresh()))
    if f.is_loading:
        is_now = is_at_loading(f, Var(given))
        result = inner.choose(
            is_now, lambda: run(replace(inner, is_loading=True), Var(given)), later
        )
    else:
        result = later()
    body = inner.code.close(make("Ok", result.value))
    return f.fixed(Value(make("CoFunction", op("Pair", lam([given], body), lam([], on_escape)))))


def closure(f: Scope, node: ast.FunctionDef | ast.Lambda, body: list[ast.stmt], name: str) -> Term:
    """A lambda or a nested function, whose defaults are evaluated now."""
    kept = {each: f.fixed(f.expression(d)) for each, d in defaults(node.args).items()}
    if isinstance(node, lowering.Lazy):
        f.assume(LAZY, f"`{name}`", "return a list")
        assume_end(f, name)
    captured = captured_by(f, node)

    def run(g: Scope, given: Expr) -> Term:
        # By the time that it is called, its own name has been assigned.
        g.assigned |= {v for v in [f.locals.get(name)] if v and not v.can_be_deleted}
        arguments = bound_later(g, node.args, kept.__getitem__, given)
        made = code(g, node.args, body, node.lineno, None)
        return Value(g.attempt(app(made, *(arguments or [UNIT]))))

    def reached() -> None:
        let_go(f, name, captured)
        f.escape(*kept.values())

    return function_value(f, run, release(f, name, reached))


def as_value(f: Scope, definition: Definition, receiver: Term | None, cls: Class | None) -> Term:
    """A function, or with a fixed `receiver` a bound method."""

    def run(g: Scope, given: Expr) -> Term:
        if receiver:
            given = g.run("co_with_receiver", receiver, given).value
        return _call_packed(g, definition, given, cls, is_bare=False)

    def reached() -> None:
        f.escape(*filter(None, [receiver]))

    if f.linker.is_left_out(definition):
        f.linker.outside[definition.name] = None
        reached()
        escape_globals(f)
        return unknown()
    return function_value(f, run, release(f, definition.name, reached))


def _call_packed(
    f: Scope, definition: Definition, given: Expr, cls: Class | None, is_bare: bool
) -> Term:
    if not is_bare and (wrapped := _wrapped(f, definition, cls)):
        return _call_wrapped(f, definition, wrapped, given)
    signature = f.linker.names.body(definition).args
    arguments = bound_later(f, signature, partial(_default, f, definition), given)
    return apply(f, definition, arguments, cls, None)


def _default(f: Scope, definition: Definition, name: str) -> Term:
    node, hidden = defaults(definition.node.args)[name], frozenset[str]()
    if definition.owner:
        hidden = _bound_in(definition.owner.node)
    return values.from_loading(f, definition.source, node, hidden)


@lru_cache(maxsize=256)
def _bound_in(cls: ast.ClassDef) -> frozenset[str]:
    return frozenset(name for part in cls.body for name, _ in binders(part))


def known(
    f: Scope,
    definition: Definition,
    given: Arguments,
    node: ast.AST | None,
    cls: Class | None = None,
) -> Term:
    """Calls a function, or a method on its first argument. `node` is the call, if it is written."""
    if f.linker.is_left_out(definition) or (
        members.is_abstract(definition) and definition != f.linker.request.definition
    ):
        is_harmless = f.linker.lends and definition in f.linker.plan.harmless
        if is_harmless:
            f.linker.project.assume(LENT, f"calls of `{definition.name}`")
        else:
            escape_globals(f)
        return outside(f, definition.name, given, may_lend=is_harmless)
    if wrapped := _wrapped(f, definition, cls):
        return _call_wrapped(f, definition, wrapped, f.fix(given.packed(f)))
    signature = f.linker.names.body(definition).args
    arguments = bound(f, definition.name, signature, partial(_default, f, definition), given)
    return apply(f, definition, arguments, cls, node)


def apply(
    f: Scope, definition: Definition, arguments: Sequence[Expr], cls: Class | None, node: object
) -> Term:
    """Runs the code of a function on the value of each parameter."""
    is_model = f.linker.names.is_model(definition.source)
    is_lazy = isinstance(f.linker.names.body(definition), lowering.Lazy)
    is_kept = is_lazy and not is_model and node not in f.linker.consumed
    if is_kept:
        hasten(f, node, definition.name, "pass it straight to `list`, or await it")
        assume_end(f, definition.name)
    made = f.linker.variant(Variant(definition, f.is_guarded, f.is_loading, cls))
    made = app(made, *map(Var, f.linker.shared))

    def run() -> Term:
        result = Value(f.attempt(app(made, *(arguments or [UNIT]))))
        return (
            f.escape(result) if is_kept and not lowering.is_generator(definition.node) else result
        )

    if is_model:
        return run()
    return _cached(f, definition, run, Value(make("PyTuple", sequence(list(arguments)))))


def hasten(f: Scope, node: object, name: str, advice: str) -> None:
    """Takes something lazy that is kept to run to its end now."""
    if f.linker.infers and not f.linker.may_hasten(node):
        what = f"`{name}`, which is kept though it has no end or what it uses changes,"
        raise Refusal(what, f"if it has an end, {advice}")
    f.assume(LAZY, f"`{name}`", advice)


def assume_end(f: Scope, name: str) -> None:
    """Lazy code that is run early and never ends would hide the cost of all that comes after it.

    In steps, it has no bound itself.
    """
    if not f.linker.request.counts_steps:
        f.linker.project.assume(_ENDS, f"`{name}`")


def _cached(f: Scope, definition: Definition, run: Callable[[], Term], key: Term) -> Term:
    if not f.linker.request.members.decorated(definition).is_cached:
        return run()
    if not f.linker.project.attribute_names.isdisjoint(["__hash__", "__eq__"]):
        f.read(key)
    # What a cache gives may be what it gave before, or any of the arguments of that call.
    return f.choose(choice(), lambda: f.escape(run()), f.read)


def decorators(f: Scope, definition: Definition) -> list[ast.expr]:
    """Those that are the user's own code, and are followed. The others are left out."""
    found = []
    if f.linker.names.is_model(definition.source):
        return []
    for node in f.linker.request.members.decorated(definition).others:
        callee = node.func if isinstance(node, ast.Call) else node
        entity = f.linker.project.try_resolve(definition.source, callee, early=True)
        if definition.owner and _is_odd(definition.owner, definition, node):
            entity = None
        if isinstance(entity, Definition) and not f.linker.is_left_out(entity):
            found.append(node)
            continue
        if (name := ast.unparse(callee)) in f.linker.request.outside:
            f.linker.project.assume(_WRAPPED, f"`@{name}`")
        elif isinstance(entity, Definition) and _repeats(entity):
            raise Refusal(f"`@{name}`, which has a loop and is not followed,", "simplify it")
        else:
            f.assume(_WRAPPED, f"`@{name}`", f"name `{name}` in `outside=`")
        f.linker.outside[name] = None
    return found


def _is_odd(owner: Class, method: Definition, decorator: ast.expr) -> bool:
    """Whether it names something of the class, or is given what is no function."""
    listed = method.node.decorator_list
    inner = map(ast.unparse, listed[listed.index(decorator) + 1 :])
    is_outer = any(name.endswith(("classmethod", "staticmethod", "property")) for name in inner)
    return is_outer or classes.hides(owner, decorator)


def _repeats(decorator: Definition) -> bool:
    """Whether it calls a parameter within a loop."""
    nodes = list(ast.walk(decorator.node))
    given = {node.arg for node in nodes if isinstance(node, ast.arg)}
    loops = (n for n in nodes if isinstance(n, ast.While | ast.For | ast.ListComp))
    calls = (part for loop in loops for part in ast.walk(loop) if isinstance(part, ast.Call))
    return any(getattr(each.func, "id", None) in given for each in calls)


def _wrapped(f: Scope, definition: Definition, cls: Class | None) -> Term | None:
    """What its decorators make of a function, if it has any of the user's."""
    if not (nodes := decorators(f, definition)):
        return None
    loading = replace(f, definition=definition, locals={}, is_loading=True, is_guarded=False)

    def run(g: Scope, given: Expr) -> Term:
        what = (
            f"`{definition.name}` is called as its module loads\nname its decorators in `outside=`"
        )
        g.do(op("If", is_at_loading(g, given), g.linker.obstacle(what), UNIT))
        return _call_packed(g, definition, given, cls, is_bare=True)

    value = function_value(f, run, release(f, definition.name))
    for node in reversed(nodes):
        decorator = f.linker.project.try_resolve(definition.source, node, early=True)
        if isinstance(decorator, Definition):
            value = known(loading, decorator, Arguments([value]), None)
            continue
        assert isinstance(node, ast.Call)
        factory = f.linker.project.try_resolve(definition.source, node.func, early=True)
        assert isinstance(factory, Definition)
        made = known(loading, factory, evaluated(loading, node), None)
        value = _call_wrapped(loading, definition, made, Arguments([value]).packed(loading))
    return value


def _call_wrapped(f: Scope, definition: Definition, wrapped: Term, given: Expr) -> Term:
    what = f"the decorators of `{definition.name}` make of it something that is not followed"
    stuck = f.linker.obstacle(f"{what}\nname them in `outside=`")
    f.do(op("If", call("co_is_function", wrapped.value), UNIT, stuck))
    run = partial(f.outcome, "co_call", wrapped, given)
    return run() if f.is_loading else _cached(f, definition, run, unknown())


def dynamic(f: Scope, callee: Term, node: ast.expr, given: Arguments) -> Term:
    """Calls a value. One that is not known to be a function is outside code."""

    def otherwise() -> Term:
        if f.is_model:
            return f.read(f.escape(callee, *given.terms))
        is_allowed = f.linker.infers and text(node) not in f.linker.plan.followed
        if is_allowed or text(node) in f.linker.request.outside:
            return outside(f, text(node), given.after(callee))
        return lost(f, text(node))

    if is_closed(callee):
        return otherwise()
    test = call("co_is_function", callee.value)
    return f.choose(test, lambda: f.outcome("co_call", callee, given.packed(f)), otherwise)


def is_exception(f: Scope, entity: Entity) -> bool:
    try:
        return bool(classes.exception_lineage(f.linker.project, entity))
    except Refusal:
        return False
