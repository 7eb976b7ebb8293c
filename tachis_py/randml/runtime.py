"""The runtime of `theories/python` as terms, read from the Coq files when first needed."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, reduce

from tachis_py.locations import THEORIES
from tachis_py.randml import build
from tachis_py.randml.parser import Meaning, parse
from tachis_py.randml.terms import DataV, Expr, LitV, Named, Op, Rec, RecV, Val, Value, Var

_DEFINITION = re.compile(r"^Definition (\w+) : val :=\s+(?:as_value )?([^.]*)\.", re.MULTILINE)
_ABBREVIATION = re.compile(
    r"^Notation (\w+)((?: \w+)*) := (\(Inj.*?)(?: \(only parsing\))?\.$", re.MULTILINE
)

NIL = Val(build.integers(()))
# That of `theories/lang/adversary.v`. Terms have no locations, and it is only ever loaded.
ANSWER_CELL = Named("answer_cell", LitV(None))


@cache
def _text() -> str:
    files = sorted((THEORIES / "python").glob("*.v"))
    return "\n".join(file.read_text(encoding="utf-8") for file in files)


@cache
def definitions() -> dict[str, str]:
    return dict(_DEFINITION.findall(_text()))


@cache
def abbreviations() -> dict[str, tuple[list[str], str]]:
    return {name: (holes.split(), body) for name, holes, body in _ABBREVIATION.findall(_text())}


@cache
def constant(name: str) -> Named:
    return Named(name, as_value(parse(definitions()[name], _meaning)))


def call(name: str, *arguments: Expr) -> Expr:
    """A constant of the runtime, applied to any arguments."""
    return build.app(Val(constant(name)), *arguments)


def make(abbreviation: str, *parts: Expr) -> Op:
    """An abbreviation of `values.v`, such as `PyList` or `Ok`, around its parts."""
    holes = dict(zip(abbreviations()[abbreviation][0], parts, strict=True))
    term = build.plug(_template(abbreviation), holes)
    assert isinstance(term, Op)
    return replace(term, notation=abbreviation)


def parts(term: Op) -> list[Expr]:
    """The inverse of `make`."""

    def holes(template: Expr, filled: Expr) -> list[Expr]:
        if isinstance(template, Op) and isinstance(filled, Op):
            pairs = zip(template.operands, filled.operands, strict=True)
            return [part for pair in pairs for part in holes(*pair)]
        return [filled]

    assert term.notation is not None
    return holes(_template(term.notation), term)


def sequence(items: Sequence[Expr]) -> Expr:
    nil: Expr = NIL
    return reduce(lambda rest, item: make("Cons", item, rest), reversed(items), nil)


@cache
def _template(abbreviation: str) -> Expr:
    return parse(abbreviations()[abbreviation][1], lambda hole: (0, lambda _: Var(hole)))


def _meaning(name: str) -> Meaning:
    if name == "Nil":
        return 0, lambda _: NIL
    if name == ANSWER_CELL.name:
        return 0, lambda _: Val(ANSWER_CELL)
    if name in abbreviations():
        return len(abbreviations()[name][0]), lambda arguments: make(name, *arguments)
    return 0, lambda _: Val(constant(name))


def as_value(term: Expr) -> Value:
    match term:
        case Rec(name, parameter, body):
            return RecV(name, parameter, body)
        case Op("InjL" | "InjR" as side, (part,)):
            return DataV("InjLV" if side == "InjL" else "InjRV", (as_value(part),))
    assert isinstance(term, Val)
    return term.value
