"""`random()` and `uniform(a, b)`, real numbers that may only be compared, or scaled and rounded.

The interval is cut into equal cells, so that no threshold falls inside one. The draw is of the
cell, which decides every comparison.
"""

from __future__ import annotations

import ast
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from itertools import pairwise

from tachis_py.frontend.constants import NotConstantError, checked
from tachis_py.frontend.project import External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.source import binders, in_scope
from tachis_py.frontend.translate import variables
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.scopes import Grid, Interval, Variable
from tachis_py.frontend.translate.terms import Bool, Int, Term, arithmetic
from tachis_py.randml.build import UNIT, lit, literal_int, negation, op, subterms
from tachis_py.randml.runtime import call
from tachis_py.randml.terms import Expr, Mark, Named, Val, Var

_UNIT = Interval(Fraction(0), Fraction(1))
_ORDERS = ast.Lt | ast.LtE | ast.Gt | ast.GtE
_UNROUNDED = "{} is uniform, as on real numbers, though a float has only 53 bits"
_ENDS = "the evaluation of {} ends, since the real draw before it is counted only then"


def mark_locals(f: Frame, given: Sequence[str], body: Sequence[ast.stmt]) -> None:
    """Gives a grid to each local that is only ever assigned real draws from one interval."""
    drawn: dict[ast.AST, Interval | None] = {}
    compared: dict[str, list[ast.expr]] = defaultdict(list)
    for node in (node for statement in body for node in in_scope(statement)):
        match node:
            case ast.Assign([target], value) | ast.AnnAssign(target, _, ast.Call() as value):
                with suppress(Refusal):  # It comes again, with its line, if this is reached.
                    drawn[target] = _interval(f, value, is_kept=True)
            case ast.Compare(left, _, rest):
                for a, b in pairwise([left, *rest]):
                    for operand, other in ((a, b), (b, a)):
                        if isinstance(operand, ast.Name):
                            compared[operand.id].append(other)
    intervals: dict[str, set[Interval | None]] = defaultdict(set)
    for name, binder in (pair for statement in body for pair in binders(statement)):
        intervals[name].add(drawn.get(binder))
    for name, (interval, *others) in intervals.items():
        if interval and not others and name not in given and f.locals.get(name) in f.own:
            f.locals[name].grid = _grid(f, interval, compared[name], given)


def _grid(
    f: Frame, interval: Interval, thresholds: list[ast.expr], given: Sequence[str] = ()
) -> Grid:
    match list({node.id if isinstance(node, ast.Name) else None for node in thresholds}):
        case [str(name)] if name in given and not f.locals[name].in_cell and interval == _UNIT:
            return Grid(interval, f.locals[name])
    constants = (c for node in thresholds if (c := _constant(f, node)) is not None)
    checked(cells := math.lcm(*(interval.share(c).denominator for c in constants)))
    return Grid(interval, cells)


def assign(f: Frame, variable: Variable, node: ast.expr) -> None:
    assert variable.grid
    if _interval(f, node, is_kept=True) != variable.grid.interval:
        raise variables.misused(variable)
    variables.put(f, variable, Int(_draw(f, node, variable.grid)), is_last_use=True)


def comparison(f: Frame, node: ast.Compare) -> Term | None:
    """An order between a real draw and its neighbours; None for any other comparison."""
    operands = [node.left, *node.comparators]
    if len(operands) > 3 or not all(isinstance(order, _ORDERS) for order in node.ops):
        return None
    for place in (0, 1) if len(operands) == 2 else (1,):
        real, others = operands[place], operands[:place] + operands[place + 1 :]
        if isinstance(real, ast.Name) and (variable := f.locals.get(real.id)) and variable.grid:
            cell = f.fix(variables.get(f, variable).integer)
            limits = [_cells_below(f, variable.grid, other) for other in others]
        elif not (interval := _interval(f, real)):
            continue
        elif others[1:] or _constant(f, others[0]) is not None:
            cell = _draw(f, real, grid := _grid(f, interval, others))
            limits = [_cells_below(f, grid, other) for other in others]
        else:
            cell, *limits = _draw_against(f, real, interval, others[0], is_first=place == 0)
        tests = []
        for link, (order, limit) in enumerate(zip(node.ops, limits, strict=True)):
            is_under = isinstance(order, ast.Lt | ast.LtE) == (link == place)
            tests.append(op("LtOp", cell, limit) if is_under else negation(op("LtOp", cell, limit)))
        return Bool(op("If", *tests, lit(False)) if tests[1:] else tests[0])
    return None


def scaled(f: Frame, node: ast.Call, product: ast.BinOp, *, is_floor: bool) -> Term | None:
    """`int(random() * n)` or its floor, for an integer; None for any other product."""
    for real, other in ((product.left, product.right), (product.right, product.left)):
        if _interval(f, real) == _UNIT:
            f.linker.project.assume(_UNROUNDED, f"`{ast.unparse(node)}`")
            with _beside(f, real, other, is_first=real is product.left):
                count = f.fix(f.expression(other).integer)
            size = op("Rand", arithmetic("MinusOp", lit(-1), count))
            downward = op("MinusOp", lit(-int(is_floor)), size)
            rare = op("If", op("LtOp", count, lit(0)), downward, op("Rand", lit(0)))
            upward = op("Rand", arithmetic("MinusOp", count, lit(1)))
            return Int(f.fix(op("If", op("LtOp", lit(0), count), upward, rare)))
    return None


@contextmanager
def _beside(f: Frame, draw: ast.expr, operand: ast.expr, *, is_first: bool) -> Iterator[None]:
    """Around an operand that sets the range of a draw. If that raises, an earlier draw counts."""
    if is_first:
        _check_generator(f, draw)
    if is_first and f.linker.model == "draws":
        with f.before_raising(op("Rand", lit(0))) as code:
            yield
        if any(_may_not_end(f, term) for term in subterms(code.close(UNIT))):
            f.linker.project.assume(_ENDS, f"`{ast.unparse(operand)}`")
    else:
        yield
    if not is_first:
        _check_generator(f, draw)


def _may_not_end(f: Frame, term: Expr) -> bool:
    """Whether it is a loop, or a way into a function of the user's."""
    match term:
        case Var(name):
            return name.startswith("@")
        case Val(Named("py_getitem")):
            return "defaultdict" in f.linker.project.mentions
        case Mark() | Val(Named("py_call" | "py_callee" | "py_sort")):
            return True
    return False


def _interval(f: Frame, node: ast.expr, is_kept: bool = False) -> Interval | None:
    """What a call draws from, if it is a real draw."""
    if not isinstance(node, ast.Call) or node.keywords:
        return None
    match f.resolve(node.func), node.func:
        case External("random.random" | "random.uniform" as path), _:
            name = path.removeprefix("random.")
        case None, ast.Attribute(_, "random" | "uniform" as name):
            if (is_kept or name == "uniform") and name in f.linker.project.attribute_names:
                return None
        case _:
            return None
    match name, [_constant(f, argument) for argument in node.args]:
        case "random", []:
            return _UNIT
        case "uniform", [Fraction() as low, Fraction() as high] if low < high:
            return Interval(low, high - low)
    return None


def _constant(f: Frame, node: ast.expr) -> Fraction | None:
    with suppress(NotConstantError):
        if isinstance(known := f.linker.exact_folder.fold(node, f.resolve), int | Fraction):
            return Fraction(known)
    return None


def _draw(f: Frame, node: ast.expr, grid: Grid) -> Expr:
    _check_generator(f, node)
    if isinstance(grid.cells, int):
        f.linker.add_grid(f.source, node, grid.cells)
        return below(f, lit(grid.cells))
    f.linker.add_grid(f.source, node, grid.cells.name.partition("%")[0])  # as in the source
    return below(f, _parts(f, variables.load(f, grid.cells))[1])


def below(f: Frame, count: Expr) -> Expr:
    return f.fix(op("Rand", arithmetic("MinusOp", count, lit(1))))


def _cells_below(f: Frame, grid: Grid, threshold: ast.expr) -> Expr:
    if isinstance(grid.cells, Variable):
        if isinstance(threshold, ast.Name) and f.locals.get(threshold.id) is grid.cells:
            return ratio(f, threshold)[0]
    elif (constant := _constant(f, threshold)) is not None:
        count = grid.interval.share(constant) * grid.cells
        if count.denominator == 1:
            return lit(count.numerator)
    raise Refusal(
        f"comparing this real draw with `{ast.unparse(threshold)[:40]}`",
        "compare it with constants alone, or one parameter alone, in the function that draws it",
    )


def _draw_against(
    f: Frame, node: ast.expr, interval: Interval, threshold: ast.expr, is_first: bool
) -> tuple[Expr, Expr]:
    """The cell of a draw that is compared just once, and how many are below the threshold."""
    with _beside(f, node, threshold, is_first=is_first):
        top, bottom = ratio(f, threshold)
    low, width = interval.low, interval.width
    if low:
        start = arithmetic("MultOp", lit(low.numerator), bottom)
        top = arithmetic("MinusOp", arithmetic("MultOp", lit(low.denominator), top), start)
    cells = arithmetic("MultOp", lit(low.denominator * width.numerator), bottom)
    return below(f, cells), arithmetic("MultOp", lit(width.denominator), top)


def _check_generator(f: Frame, draw: ast.expr) -> None:
    match draw:
        case ast.Call(ast.Attribute(receiver) as callee) if not f.resolve(callee):
            f.do(call("py_generator", f.expression(receiver).value))


def ratio(f: Frame, node: ast.expr) -> tuple[Expr, Expr]:
    """A number, with exact `+ - * /`, as a fixed numerator and positive denominator."""
    if (known := _constant(f, node)) is not None:
        return lit(int(known.numerator)), lit(known.denominator)
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() | ast.Div() as operator, right):
            (a, b), (c, d) = ratio(f, left), ratio(f, right)
        case _:
            return _parts(f, f.expression(node))
    if isinstance(operator, ast.Div):
        f.raise_if(op("EqOp", c, lit(0)), "ZeroDivisionError")
        c, d = _inverse(f, c, d)
    if isinstance(operator, ast.Mult | ast.Div):
        top = arithmetic("MultOp", a, c)
    else:
        terms = arithmetic("MultOp", a, d), arithmetic("MultOp", c, b)
        top = arithmetic("PlusOp" if isinstance(operator, ast.Add) else "MinusOp", *terms)
    return f.fix(top), f.fix(arithmetic("MultOp", b, d))


def _parts(f: Frame, term: Term) -> tuple[Expr, Expr]:
    if isinstance(term, Int):
        return f.fix(term.expr), lit(1)
    pair = f.fix(call("py_ratio", term.value))
    return f.fix(op("Fst", pair)), f.fix(op("Snd", pair))


def _inverse(f: Frame, top: Expr, bottom: Expr) -> tuple[Expr, Expr]:
    if (literal_int(top) or 0) > 0:
        return bottom, top
    signed = op("If", op("LtOp", top, lit(0)), op("MinusUnOp", bottom), bottom)
    return f.fix(signed), f.fix(call("int_abs", top))
