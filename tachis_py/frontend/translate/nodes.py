"""Builds a linked input, or a list of rows, from its sizes and a list of integers.

Every such input has such a list. A node takes the next integer for each of its integer fields, and
one for each link but the last: by how much the size of that subtree differs from half of what is
left to share out. The subtrees follow, in order. A row takes one for its length, unless it is the
last and gets all that is left, and then its items. Past its end the list reads as zeros.
`frontend.boundary` reads it the same way.
"""

from __future__ import annotations

from tachis_py.frontend.signatures import Linked
from tachis_py.frontend.translate.linker import Linker
from tachis_py.randml.build import UNIT, app, lam, let, lit, match, op, ref
from tachis_py.randml.runtime import NIL, call, make
from tachis_py.randml.terms import Expr, Var

_SOURCE, _LEFT = Var("%source"), Var("%left")


def build(linker: Linker, linked: Linked, size: Expr, integers: Expr) -> Expr:
    fields, node = linked.nodes.fields, Var("%node")
    linker.input_fields[linked.cls] = set(fields)
    links = linked.nodes.links
    numbers = [(f"%.{name}", _next()) for name, kind in fields.items() if kind == "int"]
    for name in links[:-1]:
        wanted = op("PlusOp", op("DivOp", _LEFT, lit(2)), _next())
        share = call("int_max", lit(0), call("int_min", _LEFT, wanted))
        numbers += [(f"%.{name}", share), (_LEFT.name, op("MinusOp", _LEFT, Var(f"%.{name}")))]
    numbers.append((f"%.{links[-1]}", _LEFT))
    body: Expr = node
    for name, kind in reversed([*fields.items()]):
        number = Var(f"%.{name}")
        value = {"link": app(Var("%build"), number), "int": make("PyInt", number)}.get(kind, UNIT)
        body = let(None, call("py_setattr", node, linker.name_code(name), value), body)
    body = let(
        node.name, make("PyObject", op("Pair", linker.class_value(linked.cls), ref(NIL))), body
    )
    for name, value in reversed([(_LEFT.name, op("MinusOp", Var("%size"), lit(1))), *numbers]):
        body = let(name, value, body)
    whole = op("If", op("LeOp", Var("%size"), lit(0)), call("py_None"), body)
    return let(_SOURCE.name, ref(integers), app(lam(["%size"], whole, "%build"), size))


def rows(count: Expr, items: Expr, integers: Expr) -> Expr:
    n, length = Var("%n"), Var("%length")
    fewer, is_none = op("MinusOp", n, lit(1)), op("LeOp", n, lit(0))
    more = make("Cons", make("PyInt", Var("%item")), app(Var("%take"), fewer))
    take = lam([n.name], op("If", is_none, NIL, let("%item", _next(), more)), "%take")
    wanted = call("int_max", lit(0), call("int_min", _LEFT, _next()))
    others = app(Var("%rows"), op("Pair", fewer, op("MinusOp", _LEFT, length)))
    body = let("%row", make("PyList", ref(app(take, length))), make("Cons", Var("%row"), others))
    body = let(length.name, op("If", op("EqOp", n, lit(1)), _LEFT, wanted), body)
    body = let(_LEFT.name, op("Snd", Var("%both")), op("If", is_none, NIL, body))
    whole = lam(["%both"], let(n.name, op("Fst", Var("%both")), body), "%rows")
    return let(_SOURCE.name, ref(integers), app(whole, op("Pair", count, items)))


def _next() -> Expr:
    taken = let(
        None, op("Store", _SOURCE, op("Snd", Var("%"))), call("py_int", op("Fst", Var("%")))
    )
    return match(op("Load", _SOURCE), None, lit(0), "%", taken)
