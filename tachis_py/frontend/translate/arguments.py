"""The arguments of a call, and how they meet parameters: here, or else at run time."""

from __future__ import annotations

import ast
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from tachis_py.frontend.refusal import Mismatch, Refusal
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Term, Value
from tachis_py.randml.build import UNIT, app, lit, op
from tachis_py.randml.runtime import call, sequence


@dataclass(frozen=True)
class Arguments:
    positional: list[Term]
    named: dict[str, Term]

    def after(self, receiver: Term) -> Arguments:
        return Arguments([receiver, *self.positional], self.named)

    def fixed(self, f: Frame) -> Arguments:
        positional = [f.fixed(term) for term in self.positional]
        return Arguments(positional, {name: f.fixed(term) for name, term in self.named.items()})


def evaluated(f: Frame, node: ast.Call, first: ast.expr | None = None) -> tuple[Term, Arguments]:
    """Evaluates `first` and then the arguments of a call."""
    names = [keyword.arg for keyword in node.keywords if keyword.arg]
    if len(names) < len(node.keywords):
        raise Refusal("`**` among the arguments of a call", "pass each argument by itself")
    head, *terms = f.operands([first, *node.args, *(k.value for k in node.keywords)])
    count = len(node.args)
    return head, Arguments(terms[:count], dict(zip(names, terms[count:], strict=True)))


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


def modelled(f: Frame, name: str, model: Callable[..., Term], given: Arguments) -> Term:
    try:
        bound = inspect.signature(model).bind(f, *given.positional, **given.named)
    except TypeError:
        raise Mismatch(name.removeprefix("builtins.")) from None
    return model(*bound.args, **bound.kwargs)


def dynamic(f: Frame, callee: Term, given: Arguments) -> Term:
    values = [term.value for term in given.positional]
    if not given.named:
        code = call("py_callee", callee.value, lit(len(values)))
        return Value(f.attempt(app(code, *(values or [UNIT]))))
    named = [op("Pair", f.linker.name_code(name), t.value) for name, t in given.named.items()]
    return Value(f.attempt(call("py_call", callee.value, sequence(values), sequence(named))))
