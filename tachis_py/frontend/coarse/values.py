"""Constants, local variables, and the globals that are inputs."""

from __future__ import annotations

import ast
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from tachis_py.frontend.coarse.frame import Scope, is_closed, unknown
from tachis_py.frontend.coarse.linker import GLOBALS
from tachis_py.frontend.coarse.names import CHANGING
from tachis_py.frontend.constants import Constant, NotConstantError
from tachis_py.frontend.project import Assigned, Project
from tachis_py.frontend.refusal import Fault, Refusal
from tachis_py.frontend.source import Source
from tachis_py.frontend.translate import scopes, terms, variables
from tachis_py.frontend.translate.terms import Int, Term, Value
from tachis_py.randml.build import lit, match, op, ref
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr, Var

_LONGEST_TUPLE = 8  # of a constant whose items are followed


def constant(f: Scope, value: Constant | bytes) -> Term:
    if isinstance(value, tuple) and len(value) <= _LONGEST_TUPLE:
        return Value(make("PyTuple", sequence([constant(f, item).value for item in value])))
    if isinstance(value, str | bytes | tuple):
        text = f.linker.text_code(value) if isinstance(value, str) else lit(0)
        return Value(make("CoFixed", op("Pair", text, shape("Frozen", lit(len(value))))))
    return terms.constant(value) if isinstance(value, int | Fraction | None) else unknown()


def folded(f: Scope, node: ast.expr) -> Term | None:
    """The value of an expression, if it is a constant."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str | bytes):
        return constant(f, node.value)
    try:
        return constant(f, f.linker.folder.fold(node, f.resolve))
    except Fault:
        raise
    except (NotConstantError, Refusal):
        return None


def shape(kind: str, size: Expr) -> Expr:
    return op("Pair", call(f"co_{kind}"), size)


def container(f: Scope, kind: str, size: Expr) -> Term:
    """A new one, of a kind of `coarse.v`. One from when a module loaded may have changed since."""
    if kind in ("Frozen", "Few"):
        return f.fixed(Value(make("CoFixed", op("Pair", lit(0), shape(kind, size)))))
    if f.is_loading:
        return unknown()
    if kind == "Defaulting":
        f.linker.note_defaulting()
    return f.fixed(Value(make("CoBox", ref(op("InjR", shape(kind, size))))))


def is_defaulting(term: Term) -> Expr:
    is_it = op("EqOp", op("Fst", Var("%")), call("co_Defaulting"))
    return match(call("co_shape", term.value), None, lit(False), "%", is_it)


def look_into(f: Scope, *terms: Term) -> Term:
    """Reads values in which keys may be looked up, which makes a `defaultdict` grow."""
    for term in terms:
        if f.linker.has_defaulting and not is_closed(term):
            f.choose(is_defaulting(term), partial(f.escape, term), unknown)
    return f.read(*terms)


def from_loading(f: Scope, source: Source, node: ast.expr, hidden: frozenset[str]) -> Term:
    """The value of a default or of a class attribute, which is known only if it is a constant."""
    with suppress(NotConstantError, Refusal):
        return constant(f, f.linker.folder.at_top(source, node, hidden))
    if not any(getattr(part, "id", None) in hidden for part in ast.walk(node)):
        entity = f.linker.project.try_resolve(source, node, early=True)
        if f.linker.names.is_model(source):
            entity = f.linker.names.resolve(source, node)
        is_replaced = isinstance(entity, Assigned) and not f.linker.names.is_model(source)
        if entity and not (is_replaced and entity != f.linker.project.try_resolve(source, node)):
            return f.grammar.global_value(f, entity)
    if not f.linker.infers and f.linker.names.holds_own_code(source, node):
        what = f"`{ast.unparse(node)[:40]}`, which may hold code of yours,"
        raise Refusal(what, "make it in the function")
    return unknown()


def load_global(f: Scope, variable: Assigned) -> Term:
    with suppress(NotConstantError, Refusal):
        return constant(f, f.linker.folder.value(variable))
    if (key := f.linker.names.key(variable)) in f.linker.plan.globals:
        now = f.run("co_field", Var(GLOBALS), f.linker.name_code(key))
        return f.escape(now) if f.is_loading else now
    is_free = f.linker.infers or key in f.linker.request.outside
    if not is_free and f.linker.names.may_hold_own_code(variable):
        what = f"the global `{key}`, which may be or hold code of yours,"
        raise Refusal(what, "bind it once, make it in the function, or name it in `outside=`")
    if variable.value is CHANGING and f.linker.names.may_be_own_code(variable):
        f.linker.outside[key] = None
    if (size := display_size(variable.value)) is not None and is_only_read(
        f.linker.project, variable
    ):
        kinds = {ast.List: "List", ast.Tuple: "Frozen", ast.Dict: "Dict", ast.Set: "Set"}
        return container(f, kinds[type(variable.value)], lit(size))
    return unknown()


def is_only_read(project: Project, variable: Assigned) -> bool:
    with suppress(Refusal):
        return isinstance(variable.value, ast.Tuple) or project.is_only_read(variable)
    return False


def display_size(node: ast.expr) -> int | None:
    """How many items a display has at most, if that can be seen."""
    match node:
        case ast.List(items) | ast.Tuple(items) | ast.Set(items):
            return None if any(isinstance(item, ast.Starred) for item in items) else len(items)
        case ast.Dict(keys):
            return None if None in keys else len(keys)
    return None


def store_global(f: Scope, variable: Assigned, term: Term) -> None:
    if (key := f.linker.names.key(variable)) in f.linker.plan.globals and not f.is_loading:
        f.effect("co_set_field", Var(GLOBALS), f.linker.name_code(key), term)
    else:
        f.escape(term)


def declare(f: Scope, own: dict[str, scopes.Variable], given: Sequence[str]) -> None:
    """Brings locals into scope. What is passed for one that is not followed escapes."""
    followed = {name: variable for name, variable in own.items() if _is_followed(f, variable)}
    f.locals = f.locals | own
    variables.declare(f, followed, given)
    f.assigned |= {own[name] for name in given if not own[name].can_be_deleted}
    f.linker.closed |= dict.fromkeys(followed.values())
    f.escape(*(Value(Var(name)) for name in given if name not in followed))


def _is_followed(f: Scope, variable: scopes.Variable) -> bool:
    """A cell that was made as a module loaded may have been assigned since."""
    name = variable.name if variable.name.startswith("%") else variable.name.partition("%")[0]
    return f.tracks(name) and not (f.is_loading and variable.in_cell)


def load(f: Scope, variable: scopes.Variable) -> Term:
    if variable not in f.linker.closed:
        return f.read() if variable.in_cell and variable not in f.assigned else unknown()
    if closed := f.linker.closed[variable]:
        return Value(closed)
    return f.fixed(variables.get(f, variable))


def store(f: Scope, variable: scopes.Variable, term: Term) -> None:
    variable.alias = None
    if variable not in f.linker.closed:
        f.escape(term)
        f.assigned |= set() if variable.can_be_deleted else {variable}
    elif not variable.in_cell and isinstance(term, Value) and is_closed(term):
        f.linker.closed[variable] = term.value
    else:
        f.linker.closed[variable] = None
        variables.put(f, variable, term if isinstance(term, Int) else Value(term.value), False)
