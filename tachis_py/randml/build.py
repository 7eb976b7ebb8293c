"""Short ways to write terms: the derived forms of `theories/lang/notation.v`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import reduce

from tachis_py.randml.terms import (
    Binder,
    DataV,
    Expr,
    LitV,
    Mark,
    Op,
    Operator,
    Rec,
    Val,
    Value,
    Var,
)


def lit(literal: int | bool | None) -> Val:
    return Val(LitV(literal))


def op(operator: Operator, *operands: Expr) -> Op:
    return Op(operator, operands)


UNIT = lit(None)
STUCK = Op("Fst", (UNIT,), "Stuck")


def app(function: Expr, *arguments: Expr) -> Expr:
    return reduce(lambda f, x: op("App", f, x), arguments, function)


def lam(parameters: Sequence[Binder], body: Expr, name: Binder = None) -> Rec:
    """A curried function. With no parameters it takes the unit value."""
    for parameter in reversed(parameters[1:]):
        body = Rec(None, parameter, body)
    return Rec(name, parameters[0] if parameters else None, body)


def let(name: Binder, bound: Expr, body: Expr) -> Expr:
    return op("App", Rec(None, name, body), bound)


def match(subject: Expr, left: Binder, if_left: Expr, right: Binder, if_right: Expr) -> Op:
    return op("Case", subject, Rec(None, left, if_left), Rec(None, right, if_right))


def ref(content: Expr) -> Expr:
    return op("AllocN", lit(1), content)


def negation(condition: Expr) -> Expr:
    if isinstance(condition, Op) and condition.operator == "NegOp":
        return condition.operands[0]
    return op("NegOp", condition)


def any_of(conditions: Iterable[Expr]) -> Expr:
    conditions = list(conditions) or [lit(False)]
    return reduce(lambda rest, first: op("If", first, lit(True), rest), reversed(conditions))


def literal_int(term: Expr) -> int | None:
    match term:
        case Val(LitV(int(n))) if not isinstance(n, bool):
            return n
    return None


def integers(values: Sequence[int]) -> Value:
    """The sequence that `ints` of `theories/python/sequences.v` makes of a list."""
    sequence: Value = DataV("InjLV", (LitV(None),))
    for value in reversed(values):
        item = DataV("InjLV", (LitV(value),))
        sequence = DataV("InjRV", (DataV("PairV", (item, sequence)),))
    return sequence


def as_integers(sequence: Value) -> list[int] | None:
    """The inverse of `integers`, where there is one."""
    values: list[int] = []
    while True:
        match sequence:
            case DataV("InjLV", (LitV(None),)):
                return values
            case DataV("InjRV", (DataV("PairV", (DataV("InjLV", (LitV(int(n)),)), rest)),)):
                values.append(n)
                sequence = rest
            case _:
                return None


def switch(subject: Expr, arms: Sequence[tuple[Expr, Expr]], default: Expr = STUCK) -> Op:
    """What `switch:` of `theories/python/switch.v` expands to."""

    def dispatch(side: Operator) -> Expr:
        rest = [(inner, e) for p, e in arms if (inner := _within(p, side))]
        match rest[:1]:
            case [(Var(x), body)]:
                return lam([x], body)
            case [(Op("Pair", (Var(x), Var(y))), body)]:
                return lam(["%"], let(x, op("Fst", Var("%")), let(y, op("Snd", Var("%")), body)))
            case [(Op("InjL" | "InjR"), _)]:
                return lam(["%"], switch(Var("%"), rest, default))
        return lam([None], rest[0][1] if rest else default)

    return op("Case", subject, dispatch("InjL"), dispatch("InjR"))


def _within(pattern: Expr, side: Operator) -> Expr | None:
    match pattern:
        case Op(operator, (inner,)) if operator == side:
            return inner
        case Val(DataV("InjLV", (inner_value,))) if side == "InjL":
            return Val(inner_value)
    return None


def subterms(term: Expr) -> Iterator[Expr]:
    """The term and all within it, not looking into values."""
    pending = [term]
    while pending:
        yield (term := pending.pop())
        if isinstance(term, Op):
            pending += reversed(term.operands)
        elif isinstance(term, Rec | Mark):
            pending.append(term.body)


def plug(term: Expr, holes: Mapping[str, Expr]) -> Expr:
    """Replaces variables that nothing in the term binds."""
    if isinstance(term, Var):
        return holes.get(term.name, term)
    if isinstance(term, Op):
        return Op(term.operator, tuple([plug(e, holes) for e in term.operands]), term.notation)
    return term if isinstance(term, Val) else replace(term, body=plug(term.body, holes))
