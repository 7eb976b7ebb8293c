"""Calls, by what is called: a built-in, a model, a function, a class, a method or any value."""

from __future__ import annotations

import ast
import builtins
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from tachis_py.frontend import classes
from tachis_py.frontend.coarse import (
    containers,
    draws,
    functions,
    loops,
    lowering,
    names,
    objects,
    operators,
    values,
)
from tachis_py.frontend.coarse.arguments import Arguments, evaluated
from tachis_py.frontend.coarse.frame import Scope, is_closed, is_unknown, text, unknown
from tachis_py.frontend.coarse.outside import lost, outside
from tachis_py.frontend.project import Assigned, Class, Definition, External
from tachis_py.frontend.refusal import Mismatch, Refusal
from tachis_py.frontend.translate.terms import Bool, Int, Term, none
from tachis_py.randml.build import lit, op
from tachis_py.randml.runtime import call
from tachis_py.randml.terms import Expr

DREW, SAME_SIZE, SOME_ITEM = (
    f"tachis_py.frontend.models.{name}" for name in ("drew", "same_size", "some_item")
)
# These run their first argument to its end before anything else happens, if they have no `key`.
_CONSUMERS = {
    *containers.CONSTRUCTORS.keys() - {"builtins.iter"},
    *(f"builtins.{name}" for name in ("bytes", "len", "max", "min", "sorted", "sum")),
    *("math.fsum", "math.prod", "statistics.fmean", "statistics.mean"),
}
_INSPECTORS = {f"builtins.{name}" for name in ("format", "hasattr", "print", "repr", "str")}
_CLASSES = {External(f"builtins.{n}") for n, v in vars(builtins).items() if isinstance(v, type)}
_SEARCHES = ("builtins.any", "builtins.all", "builtins.next")
_REFLECTIVE = ("eval", "exec", "locals", "breakpoint", "sys._getframe", "inspect.currentframe")


def translate(f: Scope, node: ast.Call) -> Term:
    entity = f.resolve(node.func)
    name = entity.name if isinstance(entity, External) else ""
    if name.removeprefix("builtins.") in _REFLECTIVE or (name == "builtins.vars" and not node.args):
        raise Refusal(f"`{text(node.func)}`", "write out the code that it runs, or what it reads")
    # The later arguments are evaluated after the first is made, and before it runs.
    later = [*node.args[1:], *(each.value for each in node.keywords)]
    is_prompt = name in (*_CONSUMERS, *_SEARCHES) and not any(objects.may_act(f, x) for x in later)
    has_key = "key" in [each.arg for each in node.keywords]
    if name in _CONSUMERS and node.args and is_prompt and not has_key:
        f.linker.consumed.add(node.args[0])
    elif name in (*_CONSUMERS, *_SEARCHES):  # An earlier pass may have known fewer classes.
        f.linker.consumed.difference_update(node.args[:1])
    match entity, node:
        case External(), _ if f.linker.request.counts(node.func):
            pass
        case _, ast.Call(_, [ast.GeneratorExp() as inner, *rest], []) if (
            name in _SEARCHES and is_prompt
        ):
            f.linker.consumed.add(inner)
            f.escape(*(f.expression(each) for each in rest))
            return f.read(loops.comprehension(f, inner, name.removeprefix("builtins.")))
        case _, ast.Call(_, [inner], []) if name in operators.ROUNDERS and (
            rounded := operators.rounded(f, node, inner)
        ):
            return rounded
        case External("builtins.isinstance"), ast.Call(_, [value, types], []):
            return _is_instance(f, f.expression(value), types)
        case None, ast.Call(ast.Attribute(base, method)):
            return _method(f, node, base, method)
        case None | Assigned(), _:
            callee = f.fixed(f.expression(node.func))
            given = _arguments(f, node)
            otherwise = partial(functions.dynamic, f, callee, node.func, given)
            if "__call__" not in f.linker.project.attribute_names:
                return otherwise()
            return objects.call_method(f, callee, "__call__", given, otherwise, node)
        case Definition(), _:
            return functions.known(f, entity, _arguments(f, node), node)
        case Class(), _:
            return objects.instantiate(f, entity, _arguments(f, node))
    if not (name in _PRIMITIVES or name.startswith("builtins.") or f.linker.names.model(name)):
        f.may_raise()  # The library may lack it.
    return library(f, name, node, _arguments(f, node))


def _arguments(f: Scope, node: ast.Call) -> Arguments:
    given = evaluated(f, node)
    f.count_call(node.func)
    f.may_misfire()
    return given


def library(f: Scope, name: str, node: ast.Call, given: Arguments) -> Term:
    """Calls a function of a library by its dotted name."""
    if name in containers.CONSTRUCTORS or name == "builtins.sorted":
        given = _limited(f, node, given)
    if name in _PRIMITIVES:
        return _PRIMITIVES[name](f, node, given)
    if name == "builtins.super" and not given.terms:
        f.escape(_super(f, [])[1])
    if functions.is_exception(f, External(name)):
        if given.named or given.is_open:
            f.may_raise()
        return f.escape(*given.terms)
    match f.linker.names.model(name):
        case names.UNKNOWN:
            if not (f.linker.lends and name in _INSPECTORS):
                return given.read(f, looks_up=not name.startswith("builtins."))
        case External(other) if other != name:
            return library(f, other, node, given)
        case Definition() as model:
            try:
                return _modelled(f, name, model, node, given)
            except Mismatch:
                pass
    draws.check_is_no_source(f, name)
    return outside(f, name.removeprefix("builtins.").rpartition(" ")[2], given)


def _limited(f: Scope, node: ast.Call, given: Arguments) -> Arguments:
    """For a function that only goes through those of its arguments that have a limit."""
    pairs = zip(node.args, given.positional, strict=False)
    first = [loops.limited(f, argument, term) for argument, term in pairs]
    return replace(given, positional=first + given.positional[len(first) :])


def check_value(f: Scope, name: str) -> None:
    """A function of a library is unknown as a value, so its calls must be free."""
    model = f.linker.names.model(name)
    costs = (
        (name == "tachis_py.tick" and f.linker.counted == "tick")
        or (isinstance(model, Definition) and not f.linker.names.is_shipped(model.source))
        or name.removeprefix("builtins.") in _REFLECTIVE
    )
    if costs:
        raise Refusal(f"`{name.removeprefix('builtins.')}` as a value", "call it where it is named")
    if name not in ("random.Random", "random.SystemRandom"):
        draws.check_is_no_source(f, name)


def _modelled(f: Scope, name: str, model: Definition, node: ast.Call, given: Arguments) -> Term:
    may_cost = not f.linker.names.is_shipped(model.source) or (
        f.linker.counted in ("draws", "entropy") and name.startswith(("random.", "secrets."))
    )
    if not f.is_model:
        _list_callbacks(f, model, node, given)
    if not (may_cost or f.needs(node)) and all(map(is_closed, given.terms)):
        return f.read()
    if _is_lazy(model) and node not in f.linker.consumed and not f.is_model:
        if not (may_cost or f.linker.may_hasten(node)):
            return f.read(f.escape(*given.terms))
        functions.hasten(f, node, text(node), "pass it straight to `list`")
    if callbacks(model, node) and f.linker.names.is_shipped(model.source):
        given = _limited(f, node, given)
    result = functions.known(f, model, given, node)
    return f.unless_exact(result)


def callbacks(model: Definition, node: ast.Call) -> dict[int | str, ast.expr]:
    """The arguments that a model may call, by their place or their keyword."""
    callees = (each.func for each in model.source.nodes if isinstance(each, ast.Call))
    called = {"key", "mycmp", *(each.id for each in callees if isinstance(each, ast.Name))}
    places = [each.arg for each in model.node.args.posonlyargs + model.node.args.args]
    found: dict[int | str, ast.expr] = {k.arg: k.value for k in node.keywords if k.arg in called}
    return found | {
        i: each for i, each in enumerate(node.args[: len(places)]) if places[i] in called
    }


def _list_callbacks(f: Scope, model: Definition, node: ast.Call, given: Arguments) -> None:
    """One that is unknown is outside code, unless it is a built-in or has a model."""
    terms = dict[int | str, Term]([*enumerate(given.positional), *given.named.items()])
    for key, argument in callbacks(model, node).items():
        entity = f.resolve(argument.func if isinstance(argument, ast.Call) else argument)
        name = entity.name if isinstance(entity, External) else ""
        is_free = name.startswith("builtins.") and not isinstance(argument, ast.Call)
        is_own = isinstance(entity, Definition | Class) and not isinstance(argument, ast.Call)
        if is_free or is_own or isinstance(argument, ast.Lambda | ast.Constant):
            continue
        if text(argument) in f.linker.plan.followed and key in terms:
            test = call("co_is_unknown", terms[key].value)
            f.choose(test, partial(lost, f, text(argument)), unknown)
        elif not (name and f.linker.names.model(name)):
            f.linker.outside[text(argument)] = None


def _is_lazy(model: Definition) -> bool:
    """Whether it yields, or returns a generator expression or `iter(...)`."""
    returned = (node.value for node in ast.walk(model.node) if isinstance(node, ast.Return))
    return lowering.is_generator(model.node) or any(
        isinstance(value, ast.GeneratorExp) or (value and ast.unparse(value).startswith("iter("))
        for value in returned
    )


def _is_instance(f: Scope, term: Term, types: ast.expr) -> Term:
    """It is decided only for `int`, and not where the type of an input may have been guessed."""
    if f.is_model and text(types) == "int":
        return Bool(f.run("co_is_int", term).value)  # A model takes it for `is known to be one`.
    if f.linker.has_guess or is_unknown(term) or f.resolve(types) != External("builtins.int"):
        parts = types.elts if isinstance(types, ast.Tuple) else [types]
        f.escape(*(f.expression(part) for part in parts if not f.resolve(part)))
        if "__instancecheck__" in f.linker.project.attribute_names:
            for entity in map(f.resolve, parts):
                if isinstance(entity, Class):
                    objects.member(f, entity, "__instancecheck__")
                elif isinstance(entity, Assigned):
                    f.escape(values.load_global(f, entity))
        if not all(isinstance(e, Class) or e in _CLASSES for e in map(f.resolve, parts)):
            f.may_raise()
        return unknown()
    term = f.fixed(term)
    return f.choose(call("co_is_int", term.value), lambda: Bool(lit(True)), unknown)


def _method(f: Scope, node: ast.Call, base: ast.expr, name: str) -> Term:
    after, written = None, text(node.func)
    match base, f.resolve(base):
        case _, Class() as cls if isinstance(found := objects.member(f, cls, name), Definition):
            return objects.call_member(f, cls, found, None, _arguments(f, node), node)
        case _, Class():
            objects.is_lost(f, name, written)
            f.may_raise()
            return outside(f, written, _arguments(f, node))
        case ast.Call(callee, named), _ if f.resolve(callee) == External("builtins.super"):
            after, receiver = _super(f, named)
            f.count_call(callee)
            own = f.receiver and f.receiver.alias
            if isinstance(own, Class) and isinstance(
                found := objects.member(f, own, name, after), Definition
            ):
                return objects.call_member(f, own, found, None, _arguments(f, node), node)
        case _:
            receiver = f.fixed(f.expression(base))
    is_joined = name == "join" and values.folded(f, base) is not None
    if is_joined or (name == "extend" and written.startswith(lowering.YIELDED)):
        f.linker.consumed.update(node.args[:1])
    field = unknown()
    if name in f.linker.plan.fields and not (after or is_closed(receiver)):
        field = f.run("co_called_field", receiver, f.linker.name_code(name))
    got, owners = (
        _looked_up(f, receiver, name, after) if node.args or node.keywords else (field, [])
    )
    given = _arguments(f, node)
    plain = partial(_plain_method, f, node, receiver, name, given, field)
    cases = dict.fromkeys(owners, partial(functions.dynamic, f, got, node.func, given))
    method = partial(objects.call_method, f, receiver, name, given, plain, node, after)
    return objects.dispatch(f, receiver, cases, method)


def _looked_up(
    f: Scope, receiver: Term, name: str, after: Class | None
) -> tuple[Term, list[Class]]:
    """Python finds what it calls before it evaluates the arguments, which may fail.

    Gives the value of the property of that name, and the classes that have one.
    """
    table, methods, getters = f.linker.request.members, {}, dict[Class, Callable[[], Term]]()
    for cls in [] if is_closed(receiver) else f.linker.classes:
        if after and after not in table.ancestors(cls):
            continue
        if isinstance(found := table.find(cls, name, after), Definition):
            methods[cls] = unknown
            if objects.kind(f, found) == "property" and objects.member(f, cls, name, after):
                getters[cls] = partial(functions.known, f, found, Arguments([receiver]), None)
    if f.is_guarded:
        objects.dispatch(f, receiver, methods, f.read)
    return f.fixed(objects.dispatch(f, receiver, getters, unknown)), list(getters)


def _super(f: Scope, named: list[ast.expr]) -> tuple[Class, Term]:
    owner, variable = f.definition.owner, f.receiver
    is_usual = not named or (owner and f.resolve(named[0]) == owner and named[1:])
    if not (owner and variable and is_usual):
        raise Refusal("`super()` in this place", "call it in the body of a plain method")
    classes.check_super(f.linker.project, owner)
    return owner, f.fixed(f.expression(named[1]) if named else values.load(f, variable))


def _plain_method(
    f: Scope, node: ast.Call, receiver: Term, name: str, given: Arguments, field: Term
) -> Term:
    """Calls what is no method of a class of the user's."""
    written = text(node.func)

    def otherwise(handed: Arguments) -> Term:
        if objects.is_lost(f, name, written):
            return unknown()
        is_plain = node in f.linker.plan.plain and name in containers.METHODS
        if not is_plain:
            draws.check_is_no_source(f, written)
        is_listed = not (is_plain or f.is_model or written.startswith("%"))
        return outside(f, written if is_listed else None, handed)

    rest: Callable[[], Term] = partial(otherwise, given.after(receiver))
    if is_unknown(receiver):
        return rest()
    cases: list[tuple[Expr, Callable[[], Term]]] = []
    if not is_closed(receiver) and f.linker.classes:
        cases.append((objects.has_only_fields(f, receiver, name), partial(otherwise, given)))
    if not is_unknown(field):
        called = partial(f.outcome, "co_call", field, given.packed(f))
        cases.append((call("co_is_function", field.value), called))
    if name in draws.METHODS:
        drawn = partial(library, f, f"random.{name}", node, given)
        cases.append((call("co_is_generator", receiver.value), drawn))
    if name in containers.METHODS and not (given.spread or given.is_open):
        built_in = partial(_container_method, f, node, receiver, name, given)
        if isinstance(node.func, ast.Attribute) and isinstance(node.func.value, ast.Constant):
            return built_in()
        cases.append((call("co_is_container", receiver.value), built_in))
    for test, case in cases:
        rest = partial(f.choose, test, case, rest)
    return rest()


def _container_method(
    f: Scope, node: ast.Call, receiver: Term, name: str, given: Arguments
) -> Term:
    if name == "sort" and "key" in given.named:
        items = f.run("co_clone", receiver)
        f.effect("co_thin", receiver)  # The key finds it empty.
        f.escape(library(f, "builtins.sorted", node, given.after(items)))
        f.effect("co_replace", receiver, items)
        return none()
    if given.named and name in ("update", "pop", "popitem"):
        return f.read(f.escape(receiver, *given.terms))
    if name in containers.VIEWS and node not in f.linker.consumed:
        f.read(receiver)
        return receiver if f.needs(node) else unknown()  # A view changes with its dict.
    # The arguments may not suit it, or its kind may lack the method.
    values.look_into(f, *given.named.values())
    return containers.METHODS[name](f, receiver, *given.positional)


def _tick(f: Scope, node: ast.Call, given: Arguments) -> Term:
    if given.positional[1:]:
        raise Mismatch("tick")
    if f.linker.counted == "tick":
        amount = (given.positional or [Int(lit(1))])[0] if given.is_plain else unknown()
        what = f"the amount of `{text(node)}` is not followed\nwork it out from integer inputs"
        f.do(
            op(
                "If",
                call("co_is_int", amount.value),
                op("Tick", amount.integer),
                f.linker.obstacle(what),
            )
        )
    return none()


def _length(f: Scope, node: ast.Call, given: Arguments) -> Term:
    if not given.is_plain or len(given.positional) != 1:
        raise Mismatch("len")
    return containers.length(f, given.positional[0], f.needs(node))


def _range(f: Scope, node: ast.Call, given: Arguments) -> Term:
    if not (given.is_plain and 1 <= len(given.positional) <= 3 and f.needs(node)):
        return f.read(*given.terms)
    return f.run("co_range", *loops.range_parts(f, given.positional))


def _iter(f: Scope, node: ast.Call, given: Arguments) -> Term:
    is_written = not (f.is_model or text(node.func) == lowering.ITER)
    if is_written and node not in f.linker.consumed:
        if not (f.linker.may_hasten(node) and f.needs(node)) or given.positional[1:]:
            return f.read(*given.terms)
        functions.hasten(f, node, text(node), "")
    return containers.construct("builtins.iter", f, node, given)


def _unknown(f: Scope, node: ast.Call, given: Arguments) -> Term:
    is_built_in = f.is_model and f.source.path.stem == "builtins"
    return given.read(f, looks_up=not is_built_in) if given.terms else unknown()


def _hint(f: Scope, node: ast.Call, given: Arguments) -> Term:
    raise Refusal("`invariant` in this place", "put it first in a loop's body, with lambdas")


_PRIMITIVES: dict[str, Callable[[Scope, ast.Call, Arguments], Term]] = {
    **draws.PRIMITIVES,
    **{name: partial(containers.construct, name) for name in containers.CONSTRUCTORS},
    "builtins.iter": _iter,
    "builtins.len": _length,
    "builtins.range": _range,
    "tachis_py.invariant": _hint,
    "tachis_py.tick": _tick,
    names.UNKNOWN.name: _unknown,
    names.ESCAPE.name: lambda f, _, given: f.escape(*given.terms),
    "collections.defaultdict": containers.new_defaultdict,
    SAME_SIZE: lambda f, _, given: f.unless_exact(f.run("co_clone", given.positional[0])),
    SOME_ITEM: lambda f, _, given: f.unless_exact(f.run("co_some_item", given.positional[0])),
    DREW: lambda f, _, given: draws.drew(f, given.positional[0]),
}
