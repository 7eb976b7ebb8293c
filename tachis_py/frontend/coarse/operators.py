"""Arithmetic, comparison and truth."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial

from tachis_py.frontend.coarse import draws, objects
from tachis_py.frontend.coarse.frame import Scope, choice, is_closed, is_unknown, text, unknown
from tachis_py.frontend.translate import operators as exact
from tachis_py.frontend.translate.terms import Bool, Int, Term, Value, is_none
from tachis_py.randml.build import UNIT, any_of, lam, lit, negation, op
from tachis_py.randml.runtime import call
from tachis_py.randml.terms import Expr, Var

_ON_ANY = {ast.Add: "co_add", ast.Sub: "co_subtract", ast.Mult: "co_multiply", ast.Pow: "co_power"}
_ON_SPANS = {ast.Add: "span_plus", ast.Sub: "span_minus", ast.Mult: "span_times"}
_DIVISIONS = ast.Div | ast.FloorDiv | ast.Mod
_NEVER_EXACT = ast.Div | ast.MatMult
ROUNDERS = ("builtins.int", "builtins.round", "math.ceil", "math.floor", "math.trunc")
_ACCURATE = "{} is within 1 of the exact value of its argument, rounded down"
_M, _N = Var("%m"), Var("%n")
_ORDERS = {
    ast.Lt: op("LtOp", _M, _N), ast.LtE: op("LeOp", _M, _N),
    ast.Gt: op("LtOp", _N, _M), ast.GtE: op("LeOp", _N, _M),
}  # fmt: skip


def truth(f: Scope, term: Term) -> Expr:
    if isinstance(term, Int | Bool):
        return term.truth
    if is_unknown(term):
        f.may_raise()
        return call("co_goes_on", UNIT)
    term = f.fixed(term)
    objects.escape_if(f, term, f.linker.request.members.hides_code, "__bool__", "__len__")

    def plainly() -> Term:
        return Value(f.unless_exact(term).value)

    def by_length() -> Term:
        return objects.special(f, "__len__", plainly, term)

    return f.run("co_truth", objects.special(f, "__bool__", by_length, term)).value


def need(f: Scope, check: str, *operands: Term) -> None:
    """A claim is not proved of a function with a plain type error. Inference guesses types."""
    is_unsure = f.linker.infers and not any(map(is_none, operands))
    if not (is_unsure or f.is_model or all(isinstance(t, Int | Bool) for t in operands)):
        f.effect(check, *operands)


def _mixed(f: Scope, *operands: Term) -> Term:
    return f.read(f.escape(*operands))


def _on_integers(f: Scope, operands: list[Term], exactly: Callable[[], Term]) -> Term:
    tests = [call("co_is_plain_int", term.value) for term in operands if not isinstance(term, Int)]
    if not tests:
        return exactly()
    both = op("If", *tests, lit(False)) if tests[1:] else tests[0]
    return f.choose(both, exactly, lambda: _mixed(f, *operands))


def unary(f: Scope, node: ast.UnaryOp, a: Term) -> Term:
    need(f, "co_need_alike", a, Int(lit(0)))
    if is_unknown(a) or not f.needs(node):
        return _mixed(f, a)
    integer = partial(_on_integers, f, [a], lambda: exact.unary(node.op, a))
    span = "span_minus" if isinstance(node.op, ast.USub) else None
    return _on_spans(f, span, Int(lit(0)), a, integer)


def _on_spans(f: Scope, span: str | None, a: Term, b: Term, otherwise: Callable[[], Term]) -> Term:
    """An operation on a real draw, or on what was worked out from one."""
    tests = [call("co_is_near", term.value) for term in (a, b) if not isinstance(term, Int | Bool)]
    if not (span and tests and f.linker.plan.cells):
        return otherwise()
    return f.choose(
        any_of(tests), lambda: f.unless_exact(f.run("co_combine", call(span), a, b)), otherwise
    )


def binary(f: Scope, node: ast.BinOp | ast.AugAssign, a: Term, b: Term) -> Term:
    """For `a op= b` too, whose value it gives. All but `+=` lose a container that they change."""
    operator, is_in_place = node.op, isinstance(node, ast.AugAssign)
    if isinstance(operator, ast.Add | ast.Sub | ast.Div | ast.FloorDiv | ast.Pow):
        need(f, "co_need_alike", a, b)
    is_followed = f.needs(node) and not (is_unknown(a) or is_unknown(b))
    may_format = is_unknown(a) and isinstance(operator, ast.Mod)
    if isinstance(operator, _DIVISIONS) and f.needs(node) and not (is_unknown(b) or may_format):
        draws.check_divisor(f, a, b)
    if not is_followed or isinstance(operator, _NEVER_EXACT):
        return _mixed(f, a, b)
    right = node.value if isinstance(node, ast.AugAssign) else node.right
    others = partial(_followed, f, operator, is_in_place, a, b)
    if isinstance(operator, ast.Pow) and ast.unparse(right) == "2":
        return _on_spans(f, "span_times", a, a, others)
    return _on_spans(f, _ON_SPANS.get(type(operator)), a, b, others)


def _followed(f: Scope, operator: ast.operator, is_in_place: bool, a: Term, b: Term) -> Term:
    name = _ON_ANY.get(type(operator))
    if is_in_place and not isinstance(a, Int) and not isinstance(operator, ast.Pow):
        name = "co_add_in_place" if isinstance(operator, ast.Add) else None
    if name and not (isinstance(a, Int) and isinstance(b, Int) and name != "co_power"):
        result = f.run(name, a, b)
        if f.is_guarded:
            f.choose(call("co_is_int", result.value), unknown, f.read)
        return result
    return _on_integers(
        f, [a, b], lambda: f.fixed(exact.binary(f, operator, Int(a.integer), Int(b.integer)))
    )


def rounded(f: Scope, node: ast.Call, number: ast.expr) -> Term | None:
    """An integer made of arithmetic on floats, which only inference follows: one on either side."""
    is_whole = isinstance(number, ast.BinOp) and node in f.linker.plan.rounded
    if not (f.linker.infers and is_whole):
        return None
    f.linker.project.assume(_ACCURATE, f"`{text(node)}`")
    return f.unless_exact(f.run("co_about", draws.chance(f, number)))


def comparison(f: Scope, node: ast.Compare) -> Term:
    if drawn := draws.comparison(f, node):
        return drawn
    operands = [node.left, *node.comparators]
    is_chance = f.needs(node) and any(map(draws.is_real_draw, operands))

    def operand(place: int) -> Term:
        part = operands[place]
        return draws.chance(f, part) if is_chance else f.fixed(f.expression(part))

    def rest(place: int, a: Term) -> Term:
        b = operand(place + 1)
        result = f.fixed(_relation(f, node, node.ops[place], a, b))
        if not node.ops[place + 1 :]:
            return result
        failed = Bool(lit(False)) if isinstance(result, Bool) else None
        return f.choose(truth(f, result), lambda: rest(place + 1, b), lambda: failed or result)

    return rest(0, operand(0))


def _relation(f: Scope, node: ast.Compare, operator: ast.cmpop, a: Term, b: Term) -> Term:
    is_negated = isinstance(operator, ast.NotEq | ast.IsNot | ast.NotIn)
    if isinstance(operator, ast.Is | ast.IsNot) or (
        isinstance(operator, ast.Eq | ast.NotEq) and is_none(b) and is_closed(a)
    ):
        if not is_none(b) or is_unknown(a):
            return unknown()
        test = f.run("co_is_none", a).value
        if f.linker.has_foreign_input:  # Nothing says that such an input is not `None`.
            test = f.fix(op("If", call("co_is_foreign", a.value), choice(), test))
        return Bool(negation(test) if is_negated else test)
    if isinstance(operator, ast.In | ast.NotIn):
        need(f, "co_need_container", b)
        return f.escape(objects.special(f, "__contains__", lambda: f.read(b, f.escape(a)), b, a))
    if type(operator) in _ORDERS:
        need(f, "co_need_alike", a, b)
    if is_unknown(a) or is_unknown(b) or not f.needs(node):
        return _mixed(f, a, b)
    if isinstance(a, Int) and isinstance(b, Int):
        return Bool(exact.relation(f, operator, a, b))
    if type(operator) in _ORDERS:
        return f.unless_exact(f.run("co_compare", lam(["%m", "%n"], _ORDERS[type(operator)]), a, b))
    return f.unless_exact(f.run("co_equal", lit(not is_negated), a, b))
