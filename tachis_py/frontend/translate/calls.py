"""Calls. One to a known function has its arguments matched here, and any other at run time."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from tachis_py.frontend import classes
from tachis_py.frontend.project import Class, Definition, Entity, External
from tachis_py.frontend.refusal import Mismatch, Refusal
from tachis_py.frontend.translate import (
    containers,
    draws,
    expressions,
    functions,
    library,
    objects,
    text,
)
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Term, Value, none
from tachis_py.randml.build import UNIT, app, lam, lit, op
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr, Var

_STREAMS = (External("sys.stdout"), External("sys.stderr"))
_MODULES = (
    "collections", "itertools", "logging", "math", "random", "secrets", "string", "sys",
    "tachis_py", "time",
)  # fmt: skip
_SPECIAL_FORMS = ("collections.defaultdict", "time.sleep")


@dataclass(frozen=True)
class Arguments:
    positional: list[Term]
    named: dict[str, Term]

    def after(self, receiver: Term) -> Arguments:
        return Arguments([receiver, *self.positional], self.named)

    def fixed(self, f: Frame) -> Arguments:
        positional = [f.fixed(term) for term in self.positional]
        return Arguments(positional, {name: f.fixed(term) for name, term in self.named.items()})


def translate(f: Frame, node: ast.Call) -> Term:
    entity = f.resolve(node.func)
    match entity, node:
        case External("builtins.isinstance"), ast.Call(_, [value, types], []):
            return objects.is_instance(f, expressions.expression(f, value), types)
        case External("time.sleep"), ast.Call(_, [seconds], []):
            f.raise_if(op("LtOp", draws.ratio(f, seconds)[0], lit(0)), "ValueError")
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
            given = arguments(f, node)[1]
            return text.format_method(f, template, given.positional, given.named)
        case None, ast.Call(ast.Attribute(receiver, name)):
            if name == "choices" and name not in f.linker.project.attribute_names:
                node = draws.with_exact_weights(f, node)
            return objects.call_method(f, receiver, name, node)
    match entity:
        case External(name):
            return modelled(f, name, _model(name), arguments(f, node)[1])
        case Definition():
            return known(f, entity, arguments(f, node)[1])
        case Class() if members := f.linker.folder.members(entity):
            return modelled(
                f, entity.node.name, partial(objects.member_of, members), arguments(f, node)[1]
            )
        case Class():
            return objects.instantiate(f, entity, arguments(f, node)[1])
    return dynamic(f, *arguments(f, node, node.func))


def arguments(f: Frame, node: ast.Call, first: ast.expr | None = None) -> tuple[Term, Arguments]:
    """Evaluates `first` and then the arguments of a call."""
    names = [keyword.arg for keyword in node.keywords if keyword.arg]
    if len(names) < len(node.keywords):
        raise Refusal("`**` among the arguments of a call", "pass each argument by itself")
    head, *terms = expressions.operands(f, [first, *node.args, *(k.value for k in node.keywords)])
    count = len(node.args)
    return head, Arguments(terms[:count], dict(zip(names, terms[count:], strict=True)))


def new_exception(f: Frame, entity: Entity, node: ast.Call) -> Expr:
    """Evaluates a call to an exception class, of which only the class is kept."""
    if node.keywords or (len(node.args) > 1 and f.linker.is_subclass(entity, "builtins.OSError")):
        raise Refusal("an exception with these arguments", "give it a message alone")
    for term in arguments(f, node)[1].positional:
        f.do(term.value)
    return f.linker.exception(entity)


def modelled(f: Frame, name: str, model: Callable[..., Term], given: Arguments) -> Term:
    try:
        bound = inspect.signature(model).bind(f, *given.positional, **given.named)
    except TypeError:
        raise Mismatch(name.removeprefix("builtins.")) from None
    return model(*bound.args, **bound.kwargs)


def _model(name: str) -> Callable[..., Term]:
    if name == "tachis_py.invariant":
        raise Refusal("`invariant` in this place", "put it first in a loop's body, with lambdas")
    if name not in library.FUNCTIONS:
        name = name.removeprefix("builtins.")
        raise Refusal(f"`{name}`", "it has no model, so write it in the supported Python")
    return library.FUNCTIONS[name]


def can_alias(entity: Entity | None) -> bool:
    """Whether a local that is bound to this can stand for it, with no value of its own."""
    if isinstance(entity, External):
        return entity.name in (*library.FUNCTIONS, *_MODULES, *_SPECIAL_FORMS)
    return isinstance(entity, Definition | Class)


def library_value(
    f: Frame, name: str, model: Callable[..., Term] | None = None, *first: Term
) -> Term:
    """A model as a value, with its `first` arguments fixed. It takes the required ones alone."""
    model = model or _model(name)
    parameters = list(inspect.signature(model).parameters.values())[1 + len(first) :]
    count = sum(p.default is p.empty and p.kind is not p.VAR_POSITIONAL for p in parameters)
    names = [f.fresh() for _ in range(count if first else max(count, 1))]
    with f.apart() as code:
        result = modelled(f, name, model, Arguments([*first, *(Value(Var(x)) for x in names)], {}))
    body = code.close(make("Ok", result.value))
    return functions.value(f, [Slot(None, True, None) for _ in names], lambda: lam(names, body))


@dataclass(frozen=True)
class Slot:
    """A parameter. It has no `keyword` if it can only be given by position."""

    keyword: str | None
    is_positional: bool
    default: Callable[[], Term] | None


def slots(signature: ast.arguments, default: Callable[[ast.expr], Term]) -> list[Slot]:
    positional = signature.posonlyargs + signature.args
    defaults = [None] * (len(positional) - len(signature.defaults)) + signature.defaults
    pairs = zip(positional + signature.kwonlyargs, defaults + signature.kw_defaults, strict=True)
    return [
        Slot(
            None if p in signature.posonlyargs else p.arg,
            p in positional,
            partial(default, d) if d else None,
        )
        for p, d in pairs
    ]


def matched(name: str, parameters: Sequence[Slot], given: Arguments) -> list[Term]:
    """The argument for each parameter."""
    positional, named = list(given.positional), dict(given.named)
    chosen: list[Term | Callable[[], Term] | None] = []
    for slot in parameters:
        if positional and slot.is_positional:
            chosen.append(positional.pop(0))
        else:
            chosen.append(named.pop(slot.keyword or "", slot.default))
    if positional or named or None in chosen:
        raise Mismatch(name)
    return [term if isinstance(term, Term) else term() for term in chosen if term]


def known(f: Frame, definition: Definition, given: Arguments, cls: Class | None = None) -> Term:
    """Calls a function or a method, or with `cls` a class method."""
    parameters = functions.signature(f, definition)[1 if cls else 0 :]
    values = [term.value for term in matched(definition.name, parameters, given)]
    return Value(f.attempt(app(f.linker.code(definition, cls), *(values or [UNIT]))))


def dynamic(f: Frame, callee: Term, given: Arguments) -> Term:
    values = [term.value for term in given.positional]
    if not given.named:
        code = call("py_callee", callee.value, lit(len(values)))
        return Value(f.attempt(app(code, *(values or [UNIT]))))
    named = [op("Pair", f.linker.name_code(name), t.value) for name, t in given.named.items()]
    return Value(f.attempt(call("py_call", callee.value, sequence(values), sequence(named))))
