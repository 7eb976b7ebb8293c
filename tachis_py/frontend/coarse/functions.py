"""Functions: their code, their arguments, their values, and calls to them or to outside code.

The code of a function takes its parameters in order, with `*args` as a tuple and no `**kwargs`.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from tachis_py.frontend import classes
from tachis_py.frontend.coarse import lowering, members, values
from tachis_py.frontend.coarse.frame import GLOBALS, Scope, choice, is_closed, text, unknown
from tachis_py.frontend.coarse.linker import Variant
from tachis_py.frontend.coarse.pruning import pruned
from tachis_py.frontend.project import Class, Definition
from tachis_py.frontend.refusal import Mismatch, Refusal
from tachis_py.frontend.source import binders, declared
from tachis_py.frontend.translate import scopes
from tachis_py.frontend.translate.frame import Code, function_exits
from tachis_py.frontend.translate.terms import Term, Value
from tachis_py.randml.build import UNIT, any_of, app, lam, lit, op
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr, Mark, Rec, Var

_LOADING = "%loading"  # a keyword of each call of a value that is made as a module loads
LAZY = "nothing that {} reads or changes is touched before it has run to its end"
_RELEASED = "what is not followed does not call {}, or at no cost and with no effect"
_WRAPPED = "{} only calls the function that it decorates, once, and with the same arguments"
# These are there to change what they are handed.
_CHANGER = re.compile(r".*(set|del)(attr|item)_*|(list|set|dict|.*deque)\.(?!from).*|vars")
LENT = (
    "{} change no number or size that is followed, then or later, and run nothing else that costs"
)


@dataclass(frozen=True)
class Arguments:
    """All are fixed. `spread` is what a last `*` passes, as `co_spread` gives it. If it `is_open`,
    there may be more, which are unknown.
    """

    positional: list[Term]
    named: dict[str, Term] = field(default_factory=dict)
    spread: Expr | None = None
    is_open: bool = False

    def after(self, receiver: Term) -> Arguments:
        return replace(self, positional=[receiver, *self.positional])

    @property
    def terms(self) -> list[Term]:
        rest = [Value(make("PyTuple", op("Fst", self.spread)))] if self.spread else []
        return [*self.positional, *rest, *self.named.values()]

    @property
    def is_plain(self) -> bool:
        return not (self.named or self.spread or self.is_open)

    def read(self, f: Scope) -> Term:
        """An operation that is not followed reads each of them."""
        if self.spread:
            f.effect("co_each", call("co_read"), op("Fst", self.spread))
        return f.read(*self.positional, *self.named.values())

    def packed(self, f: Scope) -> Expr:
        """As `co_argument` reads them."""
        positional = sequence([term.value for term in self.positional])
        named = [op("Pair", f.linker.name_code(name), t.value) for name, t in self.named.items()]
        if f.is_loading:
            named.append(op("Pair", f.linker.name_code(_LOADING), make("PyInt", lit(0))))
        is_open: Expr = lit(self.is_open)
        if self.spread:
            positional = call("seq_append", positional, op("Fst", self.spread))
            is_open = is_open if self.is_open else op("Snd", self.spread)
        return op("Pair", op("Pair", positional, sequence(named)), is_open)


def evaluated(f: Scope, node: ast.Call) -> Arguments:
    positional, named, spread, is_open = list[Term](), dict[str, Term](), None, False
    for argument in node.args:
        if isinstance(argument, ast.Starred):
            f.linker.consumed.add(argument.value)
            term = f.fixed(f.expression(argument.value))
            if argument is node.args[-1] and not is_open:
                spread = f.run("co_spread", term).value
            else:
                is_open = bool(f.read(term))
        elif is_open:
            f.escape(f.expression(argument))
        else:
            positional.append(f.fixed(f.expression(argument)))
    for keyword in node.keywords:
        term = f.fixed(f.expression(keyword.value))
        if keyword.arg:
            named[keyword.arg] = term
        else:
            is_open = bool(f.read(term))
    return Arguments(positional, named, spread, is_open)


def parameters(signature: ast.arguments) -> list[str]:
    return scopes.parameters(signature)[: -1 if signature.kwarg else None]


def defaults(signature: ast.arguments) -> dict[str, ast.expr]:
    positional = [each.arg for each in signature.posonlyargs + signature.args]
    pairs = [
        *zip(reversed(positional), reversed(signature.defaults), strict=False),
        *zip((each.arg for each in signature.kwonlyargs), signature.kw_defaults, strict=True),
    ]
    return {name: node for name, node in pairs if node}


def bound(
    f: Scope, name: str, signature: ast.arguments, default: Callable[[str], Term], given: Arguments
) -> list[Expr]:
    """The value of each parameter. What goes into `**kwargs` escapes."""
    if given.spread or given.is_open:
        return _bound_later(f, signature, default, f.fix(given.packed(f)))
    places = [each.arg for each in signature.posonlyargs + signature.args]
    chosen = dict(zip(places, given.positional, strict=False))
    others, nameable = given.positional[len(places) :], signature.args + signature.kwonlyargs
    if signature.vararg:
        chosen[signature.vararg.arg] = Value(
            make("PyTuple", sequence([f.held(t).value for t in others]))
        )
    elif others:
        raise Mismatch(name)
    for keyword, term in given.named.items():
        if keyword in [each.arg for each in nameable] and keyword not in chosen:
            chosen[keyword] = term
        elif signature.kwarg:
            f.escape(term)
        else:
            raise Mismatch(name)
    if set(parameters(signature)) - chosen.keys() - defaults(signature).keys():
        raise Mismatch(name)
    return [(chosen.get(each) or default(each)).value for each in parameters(signature)]


def _bound_later(
    f: Scope, signature: ast.arguments, default: Callable[[str], Term], given: Expr
) -> list[Expr]:
    places, found = [each.arg for each in signature.posonlyargs + signature.args], list[Expr]()
    if signature.kwarg:
        f.effect("co_escape_keywords", given)
    if f.is_guarded:
        count, named = call("seq_len", op("Fst", op("Fst", given))), op("Snd", op("Fst", given))
        too_few = op("LtOp", count, lit(len(places) - len(signature.defaults)))
        is_all = op("If", op("Snd", given), lit(False), op("EqOp", call("seq_len", named), lit(0)))
        too_many = lit(False) if signature.vararg else op("LtOp", lit(len(places)), count)
        f.choose(any_of([too_many, op("If", is_all, too_few, lit(False))]), f.read, unknown)
    for name in parameters(signature):
        if signature.vararg and name == signature.vararg.arg:
            if f.linker.lends:
                rest = call("seq_drop", op("Fst", op("Fst", given)), lit(len(places)))
                f.effect("co_each", call("co_lend"), rest)
            found.append(f.run("co_other_arguments", given, lit(len(places))).value)
            continue
        place = places.index(name) if name in places else -1
        code = lit(0) if 0 <= place < len(signature.posonlyargs) else f.linker.name_code(name)
        fallback = default(name) if name in defaults(signature) else unknown()
        found.append(f.run("co_argument", given, lit(place), code, fallback).value)
    return found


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


def function_value(f: Scope, run: Callable[[Scope, Expr], Term], release: Expr) -> Term:
    """One whose calls do what `run` does with their packed arguments, wherever they are made."""
    inner = replace(f, code=Code(), is_guarded=f.linker.has_try, is_loading=False)
    later = partial(run, inner, Var(given := f.fresh()))
    if f.is_loading:
        is_now = _is_at_loading(f, Var(given))
        result = inner.choose(
            is_now, lambda: run(replace(inner, is_loading=True), Var(given)), later
        )
    else:
        result = later()
    body = inner.code.close(make("Ok", result.value))
    return f.fixed(Value(make("CoFunction", op("Pair", lam([given], body), lam([], release)))))


def _is_at_loading(f: Scope, given: Expr) -> Expr:
    named, code = op("Snd", op("Fst", given)), f.linker.name_code(_LOADING)
    return call("co_is_int", call("co_named", named, code, unknown().value))


def release(f: Scope, name: str, reached: Callable[[], object] = lambda: None) -> Expr:
    """What happens when code of the user's escapes, where `reached` lets all that it holds go."""
    if name not in f.linker.request.outside:
        if not (f.linker.infers and f.linker.plan.releases):
            what = f"`{name}` goes where it is not followed, and may be called any number of times"
            return f.linker.obstacle(f"{what}\ncall it directly, or name it in `outside=`")
        f.linker.project.assume(_RELEASED, f"`{name}`")
    elif name not in f.linker.plan.inputs:
        f.linker.outside[name] = None
    with f.apart() as steps:
        reached()
        if name in f.linker.request.outside or not f.linker.lends:
            _escape_globals(f)
    return steps.close(UNIT)


def _escape_globals(f: Scope) -> None:
    if f.linker.plan.globals:
        f.escape(Value(Var(GLOBALS)))


def closure(f: Scope, node: ast.FunctionDef | ast.Lambda, body: list[ast.stmt], name: str) -> Term:
    """A lambda or a nested function, whose defaults are evaluated now."""
    kept = {each: f.fixed(f.expression(d)) for each, d in defaults(node.args).items()}
    if isinstance(node, lowering.Lazy):
        f.assume(LAZY, f"`{name}`", "return a list")
    hidden = {*scopes.local_names(scopes.parameters(node.args), body), name}
    captured = _captured(f, body, hidden)

    def run(g: Scope, given: Expr) -> Term:
        # By the time that it is called, its own name has been assigned.
        g.assigned |= {v for v in [f.locals.get(name)] if v and not v.can_be_deleted}
        arguments = _bound_later(g, node.args, kept.__getitem__, given)
        made = code(g, node.args, body, node.lineno, None)
        return Value(g.attempt(app(made, *(arguments or [UNIT]))))

    def reached() -> None:
        _let_go(f, name, captured)
        f.escape(*kept.values())

    return function_value(f, run, release(f, name, reached))


def local_class(f: Scope, node: ast.ClassDef) -> Term:
    """It is outside code, body and all."""
    f.assume(_RELEASED, f"the local class `{node.name}`", "define it at the top level")
    _let_go(f, node.name, _captured(f, [node], {node.name}))
    _escape_globals(f)
    return outside(f, node.name, Arguments([]))


def _captured(f: Scope, body: Sequence[ast.stmt], hidden: set[str]) -> list[scopes.Variable]:
    inner = (part for statement in body for part in ast.walk(statement))
    used = {part.id for part in inner if isinstance(part, ast.Name)} - hidden
    return [
        v for name, v in f.locals.items() if name in used and v in f.linker.closed and not v.alias
    ]


def _let_go(f: Scope, name: str, captured: list[scopes.Variable]) -> None:
    for variable in captured:
        if variable.in_cell:
            what = f"`{name}` goes where it is not followed, and may change `{variable.name}`"
            f.do(f.linker.obstacle(f"{what}\npass `{variable.name}` to it as an argument"))
        else:
            f.escape(values.load(f, variable))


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
        _escape_globals(f)
        return unknown()
    return function_value(f, run, release(f, definition.name, reached))


def _call_packed(
    f: Scope, definition: Definition, given: Expr, cls: Class | None, is_bare: bool
) -> Term:
    if not is_bare and (wrapped := _wrapped(f, definition, cls)):
        return _call_wrapped(f, definition, wrapped, given)
    signature = f.linker.names.body(definition).args
    arguments = _bound_later(f, signature, partial(_default, f, definition), given)
    return apply(f, definition, arguments, cls, None)


def _default(f: Scope, definition: Definition, name: str) -> Term:
    node, hidden = defaults(definition.node.args)[name], frozenset[str]()
    if definition.owner:
        hidden = frozenset(n for part in definition.owner.node.body for n, _ in binders(part))
    return values.from_loading(f, definition.source, node, hidden)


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
            _escape_globals(f)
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
        f.assume(LAZY, f"`{definition.name}`", "pass it straight to `list`, or await it")
    made = f.linker.variant(Variant(definition, f.is_guarded, f.is_loading, cls))
    made = app(made, Var(GLOBALS)) if f.linker.plan.globals else made

    def run() -> Term:
        result = Value(f.attempt(app(made, *(arguments or [UNIT]))))
        return (
            f.escape(result) if is_kept and not lowering.is_generator(definition.node) else result
        )

    if is_model:
        return run()
    return _cached(f, definition, run, Value(make("PyTuple", sequence(list(arguments)))))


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
        g.do(op("If", _is_at_loading(g, given), g.linker.obstacle(what), UNIT))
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


def lost(f: Scope, written: str) -> Term:
    """Stuck, for what may be code of the user's and is not to be left out."""
    what = f"`{written}` may be code of yours, on a value that is not followed"
    f.do(f.linker.obstacle(f"{what}\nname it in `outside=`"))
    return unknown()


def outside(f: Scope, name: str | None, given: Arguments, may_lend: bool = True) -> Term:
    """A call whose cost is not counted. One with no `name` is not worth listing."""
    if name:
        f.linker.outside[name] = None
    if name and not {name, name.rpartition(".")[2]}.isdisjoint(f.linker.request.outside):
        _escape_globals(f)
    handed = [term for term in given.terms if not is_closed(term)]
    if name and handed and f.linker.lends and may_lend and not _CHANGER.fullmatch(name):
        f.linker.project.assume(LENT, f"calls of `{name}`")
        f.escape(*handed, how="co_lend")
    else:
        f.escape(*handed)
    f.may_raise()
    return unknown()


def is_exception(f: Scope, entity: object) -> bool:
    try:
        return bool(classes.exception_lineage(f.linker.project, entity))  # type: ignore[arg-type]
    except Refusal:
        return False
