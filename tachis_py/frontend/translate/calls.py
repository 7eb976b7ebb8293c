"""Calls, by what is called: a model, a function, a class, a method or any value."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial

from tachis_py.frontend import classes
from tachis_py.frontend.project import Class, Definition, Entity, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate import (
    arguments,
    containers,
    draws,
    functions,
    library,
    objects,
    reals,
    text,
)
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Bool, Term, Value, none
from tachis_py.randml.build import lit, op
from tachis_py.randml.runtime import make
from tachis_py.randml.terms import Expr

_STREAMS = (External("sys.stdout"), External("sys.stderr"))
_MODULES = (
    "collections", "itertools", "logging", "math", "random", "secrets", "string", "sys",
    "tachis_py", "time",
)  # fmt: skip
_SPECIAL_FORMS = ("collections.defaultdict", "time.sleep")


def translate(f: Frame, node: ast.Call) -> Term:
    entity = f.resolve(node.func)
    match entity, node:
        case External("builtins.isinstance"), ast.Call(_, [value, types], []):
            return objects.is_instance(f, f.expression(value), types)
        case External("builtins.len"), ast.Call(_, [value], []):
            return objects.length(f, f.expression(value))
        case External("builtins.bool"), ast.Call(_, [value], []):
            return Bool(objects.truth(f, f.expression(value)))
        case External("builtins.int" | "math.floor" as name), ast.Call(
            _, [ast.BinOp(_, ast.Mult()) as product], []
        ) if drawn := reals.scaled(f, node, product, is_floor=name == "math.floor"):
            return drawn
        case External("time.sleep"), ast.Call(_, [seconds], []):
            f.raise_if(op("LtOp", reals.ratio(f, seconds)[0], lit(0)), "ValueError")
            return none()
        case External("collections.defaultdict"), _:
            return containers.new_defaultdict(f, node)
        case External("random.choices"), _:
            node = draws.with_exact_weights(f, node)
        case External("builtins.print"), _:
            named = [
                k for k in node.keywords if k.arg != "file" or f.resolve(k.value) not in _STREAMS
            ]
            node = ast.Call(node.func, node.args, named)
        case External() | Class(), _ if classes.exception_lineage(f.linker.project, entity):
            return Value(make("PyException", new_exception(f, entity, node)))
        case None, ast.Call(ast.Attribute(ast.Constant(str(template)), "format")):
            given = arguments.evaluated(f, node)[1]
            return text.format_method(f, template, given.positional, given.named)
        case None, ast.Call(ast.Attribute(receiver, name)):
            if name == "choices" and name not in f.linker.project.attribute_names:
                node = draws.with_exact_weights(f, node)
            return objects.call_method(f, receiver, name, node)
    match entity:
        case External(name):
            return arguments.modelled(f, name, _model(name), arguments.evaluated(f, node)[1])
        case Definition():
            return functions.called(f, entity, arguments.evaluated(f, node)[1])
        case Class() if members := f.linker.folder.members(entity):
            return arguments.modelled(
                f,
                entity.node.name,
                partial(objects.member_of, members),
                arguments.evaluated(f, node)[1],
            )
        case Class():
            return objects.instantiate(f, entity, arguments.evaluated(f, node)[1])
    return arguments.dynamic(f, *arguments.evaluated(f, node, node.func))


def new_exception(f: Frame, entity: Entity, node: ast.Call) -> Expr:
    """Evaluates a call to an exception class, of which only the class is kept."""
    if node.keywords or (len(node.args) > 1 and f.linker.is_subclass(entity, "builtins.OSError")):
        raise Refusal("an exception with these arguments", "give it a message alone")
    for term in arguments.evaluated(f, node)[1].positional:
        f.do(term.value)
    return f.linker.exception(entity)


def _model(name: str) -> Callable[..., Term]:
    if name == "tachis_py.invariant":
        raise Refusal("`invariant` in this place", "put it first in a loop's body, with lambdas")
    if name not in library.FUNCTIONS:
        name = name.removeprefix("builtins.")
        raise Refusal(f"`{name}`", "it has no model, so write it in the supported Python")
    return library.FUNCTIONS[name]


def library_value(f: Frame, name: str) -> Term:
    return functions.of_model(f, name, _model(name))


def can_alias(entity: Entity | None) -> bool:
    """Whether a local that is bound to this can stand for it, with no value of its own."""
    if isinstance(entity, External):
        return entity.name in (*library.FUNCTIONS, *_MODULES, *_SPECIAL_FORMS)
    return isinstance(entity, Definition | Class)
