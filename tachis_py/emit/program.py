"""RandML terms as Coq text, which unfolds to exactly the term."""

from __future__ import annotations

from functools import lru_cache

from tachis_py.frontend.items import Function
from tachis_py.randml import runtime
from tachis_py.randml.build import as_integers
from tachis_py.randml.terms import (
    Binder,
    DataV,
    Expr,
    LitV,
    Mark,
    Named,
    Op,
    Rec,
    RecV,
    Val,
    Value,
    Var,
)

_WIDTH = 80
# Coq's levels: a term needs parentheses where a lower level than its own is expected.
_ATOM, _APPLICATION, _ANY = 9, 10, 200
_INFIX = {
    "PowOp": ("^", 30), "QuotOp": ("`quot`", 35), "RemOp": ("`rem`", 35), "DivOp": ("`div`", 35),
    "ModOp": ("`mod`", 35), "MultOp": ("*", 40), "PlusOp": ("+", 50), "MinusOp": ("-", 50),
    "LeOp": ("≤", 70), "LtOp": ("<", 70), "EqOp": ("=", 70), "Store": ("<-", 80),
}  # fmt: skip

Lines = list[str]


def definitions(function: Function) -> str:
    """The constants of a function's program, callees included."""
    return "\n\n".join(map(definition, function.program.definitions)) + "\n"


@lru_cache(maxsize=512)
def definition(constant: Named) -> str:
    value = constant.value
    if isinstance(value, RecV):
        lines = _lines(Rec(value.name, value.parameter, value.body), _ANY)
    else:
        lines = [value_text(value)]
    return "\n".join(_beside([f"Definition {constant.name} : val :="], lines)) + "."


def value_text(value: Value) -> str:
    match value:
        case Named(name):
            return name
        case LitV(None):
            return "#()"
        case LitV(literal):
            text = str(literal).lower()
            return f"#({text})" if text.startswith("-") else f"#{text}"
        case RecV(name, parameter, body):
            return "({})%V".format("\n".join(_lines(Rec(name, parameter, body), _ANY)))
        case DataV() if items := as_integers(value):
            return f"(ints [{'; '.join(map(str, items))}]%Z)"
        case DataV("PairV", (first, second)):
            return f"({value_text(first)}, {value_text(second)})%V"
    return f"({value.constructor} {value_text(value.parts[0])})"


def _quoted(name: Binder) -> str:
    return "<>" if name is None else '"{}"'.format(name.replace('"', '""'))


def _indented(lines: Lines, depth: int = 2) -> Lines:
    return [" " * depth + line for line in lines]


def _beside(left: Lines, right: Lines, gap: str = " ") -> Lines:
    return [*left[:-1], left[-1] + gap + right[0], *right[1:]]


def _hanging(head: Lines, body: Lines) -> Lines:
    """`body` after `head`, on the same line if it fits."""
    if len(body) == 1 and len(head[-1]) + len(body[0]) < _WIDTH:
        return _beside(head, body)
    return head + _indented(body)


def _lines(term: Expr, level: int) -> Lines:
    lines, own = _layout(term)
    if own <= level:
        return lines
    return _beside([f"({lines[0]}", *_indented(lines[1:], 1)], [")"], "")


def _layout(term: Expr) -> tuple[Lines, int]:
    lines: Lines = []
    while step := _step(term):
        if step[0] != lines[-1:] or not isinstance(term, Mark):
            lines += step[0]
        term = step[1]
    last, level = _single(term)
    return (lines + last, _ANY) if lines else (last, level)


def _step(term: Expr) -> tuple[Lines, Expr] | None:
    """The first step of a sequence of them, and the rest, which is not indented."""
    match term:
        case Mark(_, line, body):
            return [f"(* line {line} *)"], body
        case Op("App", (Rec(None, None, rest), bound)):
            return _beside(_lines(bound, 99), [";;"], ""), rest
        case Op("App", (Rec(None, name, rest), bound)):
            return _beside(
                _hanging([f"let: {_quoted(name)} :="], _lines(bound, _ANY)), ["in"]
            ), rest
        case Op("Case", (bound, Rec(None, name, rest), _), "let?:"):
            return _beside(
                _hanging([f"let?: {_quoted(name)} :="], _lines(bound, _ANY)), ["in"]
            ), rest
        case Op("Case", (ending, Rec(_, _, rest), Rec(_, name, jump)), "on_jump:"):
            head = _beside([f"on_jump: {_quoted(name)} :="], _lines(ending, _ANY))
            return [*_hanging(_beside(head, ["then"]), _lines(jump, _ANY)), "else"], rest
        case Op("If", (test, Op(notation="Raise") as raised, rest)):
            head = _beside(_hanging(["if:"], _lines(test, _ANY)), ["then"])
            return _beside(_hanging(head, _lines(raised, _ANY)), ["else"]), rest
    return None


def _single(term: Expr) -> tuple[Lines, int]:
    match term:
        case Val(value):
            return ["Nil" if value is runtime.NIL.value else value_text(value)], _ATOM
        case Var(name):
            return [_quoted(name)], _ATOM
        case Rec(name, parameter, body):
            binders = [_quoted(parameter)]
            while isinstance(body, Rec) and body.name is None:
                binders.append(_quoted(body.parameter))
                body = body.body
            listed = " ".join(binders)
            head = f"rec: {_quoted(name)} {listed} :=" if name else f"λ: {listed},"
            return _hanging([head], _lines(body, _ANY)), _ANY
    assert isinstance(term, Op)
    return _operation(term)


def _operation(term: Op) -> tuple[Lines, int]:
    match term:
        case Op(notation="Stuck"):
            return ["Stuck"], _ATOM
        case Op(notation=str(notation)) if notation in runtime.abbreviations():
            return _applied([notation], runtime.parts(term))
        case Op("App", (function, argument)):
            return _applied(_lines(function, _APPLICATION), [argument])
        case Op("If", (test, then, otherwise)):
            head = _beside(_hanging(["if:"], _lines(test, _ANY)), ["then"])
            first, second = (
                _hanging(head, _lines(then, _ANY)),
                _hanging(["else"], _lines(otherwise, _ANY)),
            )
            fits = len(first + second) == 2 and len(first[0] + second[0]) < _WIDTH
            return (_beside(first, second) if fits else first + second), _ANY
        case Op("Case", (subject, Rec(None, x, left), Rec(None, y, right))):
            head = _beside(_hanging(["match:"], _lines(subject, _ANY)), ["with"])
            first = _hanging([f"  InjL {_quoted(x)} =>"], _lines(left, _ANY))
            second = _hanging([f"| InjR {_quoted(y)} =>"], _lines(right, _ANY))
            return [
                *head,
                first[0],
                *_indented(first[1:]),
                second[0],
                *_indented(second[1:]),
                "end",
            ], _ANY
        case Op("Pair", (first_part, second_part)):
            head = _beside(_beside(["("], _lines(first_part, _ANY), ""), [","], "")
            return _beside(_hanging(head, _lines(second_part, _ANY)), [")"], ""), _ATOM
        case Op("AllocN", (Val(LitV(1)), content)):
            return _applied(["ref"], [content])
        case Op("Load", (cell,)):
            return _beside(["!"], _lines(cell, _ATOM), " " * isinstance(cell, Op)), _ATOM
        case Op("NegOp", (operand,)):
            return _beside(["~"], _lines(operand, _APPLICATION)), 75
        case Op(operator, (a, b)) if operator in _INFIX:
            symbol, level = _INFIX[operator]
            left_lines = _lines(a, level if level in (40, 50) else level - 1)
            return _hanging(_beside(left_lines, [symbol]), _lines(b, level - 1)), level
    kind = f"{'BinOp' if term.operands[1:] else 'UnOp'} " if term.operator.endswith("Op") else ""
    return _applied([kind + term.operator], list(term.operands))


def _applied(function: Lines, arguments: list[Expr]) -> tuple[Lines, int]:
    for argument in arguments:
        function = _hanging(function, _lines(argument, _ATOM))
    return function, _APPLICATION
