"""Takes out of a term the statements that came to nothing, and the questions that decide none."""

from __future__ import annotations

from tachis_py.randml.terms import Expr, LitV, Mark, Named, Op, Rec, Val


def pruned(term: Expr) -> Expr:
    if isinstance(term, Rec):
        return Rec(term.name, term.parameter, pruned(term.body))
    if isinstance(term, Mark):
        body = pruned(term.body)
        is_empty = isinstance(body, Val) or (isinstance(body, Mark) and body.kind == "statement")
        return body if term.kind == "statement" and is_empty else Mark(term.kind, term.line, body)
    if not isinstance(term, Op):
        return term
    operands = tuple([pruned(operand) for operand in term.operands])
    match term.operator, operands:
        case "If", (test, then, otherwise) if _only_asks(test) and _same(then, otherwise):
            return then
        case "If", (Val(LitV(bool(holds))), then, otherwise):
            return then if holds else otherwise
        case "App", (Rec(None, None, rest), Val()):
            return rest
        case "Case", (Val(Named("py_next")), Rec(None, None, rest), _) if term.notation == "let?:":
            return rest
    return Op(term.operator, operands, term.notation)


def _only_asks(test: Expr) -> bool:
    match test:
        case Val() | Op("App", (Val(Named("co_choose" | "co_goes_on")), Val())):
            return True
        case Op("If" | "NegOp", operands):
            return all(map(_only_asks, operands))
    return False


def _same(a: Expr, b: Expr) -> bool:
    match a, b:
        case (Mark("statement", _, inner), other) | (other, Mark("statement", _, inner)):
            return _same(inner, other)
        case Val(LitV(m)), Val(LitV(n)):
            return m == n and type(m) is type(n)
        case Op(operator, these), Op(other_operator, those) if operator == other_operator:
            return all(map(_same, these, those))
        case Val(v), Val(w):
            return v is w
    return a is b
