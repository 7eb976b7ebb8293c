"""Randomness. A draw that nothing needs is not made: the adversary may give any of its outcomes.

Under `draws`, each sample is a tick, since a real draw may be made in several parts or in none.
"""

from __future__ import annotations

import ast
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial

from tachis_py.frontend.coarse import values
from tachis_py.frontend.coarse.arguments import Arguments
from tachis_py.frontend.coarse.frame import Scope, is_unknown, text, unknown
from tachis_py.frontend.constants import NotConstantError
from tachis_py.frontend.project import Assigned, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate import draws, terms
from tachis_py.frontend.translate.terms import Bool, Int, Term, Value
from tachis_py.randml.build import lit, negation, op, ref
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr

_EXACTLY = {ast.Add: "plus", ast.Sub: "minus", ast.Mult: "times", ast.Div: "over"}
_OTHER_SOURCES = (
    "binomial", "integers", "normal", "permutation", "poisson", "rand", "randbelow", "randbits",
    "randn", "rvs", "standard_normal", "token_bytes", "token_hex", "token_urlsafe", "uuid4",
)  # fmt: skip
_RANDOM = External("random.random")
_UNROUNDED = "arithmetic on what {} draws is exact, as on real numbers"
_LONGEST_CHOICE = 16  # of constants, for the one that is chosen to be followed


def drew(f: Scope, count: Term) -> Term:
    """Counts so many samples, each from a range that is not known."""
    if f.linker.counted == "entropy":
        f.do(f.linker.obstacle("this draw has no known range\ncount `draws` instead"))
    elif f.linker.counted == "draws":
        stuck = f.linker.obstacle("the number of these draws is not known\npass it as an argument")
        amount = call("int_max", lit(0), count.integer)
        f.do(op("If", call("co_is_int", count.value), op("Tick", amount), stuck))
    return unknown()


def _counted(f: Scope, drawn: Term) -> Term:
    if f.linker.counted == "draws":
        f.do(op("Tick", lit(1)))
    return drawn


def _vaguely(f: Scope, *operands: Term) -> Term:
    """It may raise before the draw, or after it, as `choice` does of a dict."""
    f.read(*operands)
    drew(f, Int(lit(1)))
    return f.read()


def _is_wanted(f: Scope, node: ast.AST) -> bool:
    """A draw that was made as a module loaded is the same in each call, so it is unknown."""
    return not f.is_loading and (f.needs(node) or f.linker.counted == "entropy")


def _of_integers(exact: Callable[..., Term]) -> Callable[[Scope, ast.Call, Arguments], Term]:
    def draw(f: Scope, node: ast.Call, given: Arguments) -> Term:
        operands = given.positional
        if not (given.is_plain and _is_wanted(f, node)) or any(map(is_unknown, operands)):
            return _vaguely(f, *given.terms)
        known: Expr = lit(True)
        for operand in operands:
            if not isinstance(operand, Int):
                known = op("If", call("co_is_int", operand.value), known, lit(False))

        def exactly() -> Term:
            try:
                return _counted(f, exact(f, *operands))
            except TypeError:
                raise Refusal("this draw", "check its arguments") from None

        if all(isinstance(operand, Int) for operand in operands):
            return exactly()
        return f.choose(known, exactly, lambda: _vaguely(f, *operands))

    return draw


def choice(f: Scope, node: ast.Call, given: Arguments) -> Term:
    if not given.is_plain or len(given.positional) != 1:
        return _vaguely(f, *given.terms)
    [items] = given.positional
    if _is_wanted(f, node) and (listed := _constants(f, node.args[0])):
        place = _counted(f, draws.randrange(f, Int(lit(len(listed)))))
        return f.run("seq_get", sequence([term.value for term in listed]), place.integer)
    if is_unknown(items):
        return _vaguely(f)
    if f.linker.has_defaulting:
        f.choose(values.is_defaulting(items), partial(f.escape, items), unknown)
    if f.linker.counted == "entropy":
        draws_from = _of_integers(draws.randrange)
        f.outcome("co_need_an_item", items)
        draws_from(f, node, Arguments([f.run("co_length", items)]))
        return f.read(items)
    f.outcome("co_need_an_item", items)
    if not f.needs(node):
        return _vaguely(f, items)
    _vaguely(f)
    item = f.run("co_some_item", items)
    # Of a dict it gives a value, where `max` gives a key.
    f.choose(call("co_is_unknown", item.value), partial(f.read, items), unknown)
    return item


def _constants(f: Scope, node: ast.expr) -> list[Term]:
    """The items of a display of constants, or of a global that is one."""
    scope = f
    if isinstance(entity := f.resolve(node), Assigned) and values.is_only_read(
        f.linker.project, entity
    ):
        scope, node = replace(f.at_top_of(entity.source), is_loading=True), entity.value
    items = node.elts if isinstance(node, ast.List | ast.Tuple) else []
    found = [term for item in items if (term := values.folded(scope, item))]
    return found if len(found) == len(items) <= _LONGEST_CHOICE else []


def real(f: Scope, node: ast.Call, given: Arguments) -> Term:
    """`random()`, or `uniform` between constants."""
    ends = _interval(f, node)
    if not (ends and f.needs(node)) or f.linker.counted == "entropy" or f.is_loading:
        return _vaguely(f, *given.terms)
    low, high = ends
    if cells := f.linker.plan.cells.get(node):
        return _counted(f, _near(f, node, low, (high - low) / cells, cells))
    scale = low.denominator * high.denominator
    known = op("Pair", op("Pair", lit(int(low * scale)), lit(int(high * scale))), lit(scale))
    return _counted(f, f.fixed(Value(make("CoReal", ref(op("InjR", known))))))


def _near(f: Scope, node: ast.Call, low: Fraction, width: Fraction, cells: int) -> Term:
    f.linker.project.assume(_UNROUNDED, f"`{text(node)}`")
    scale = math.lcm(low.denominator, width.denominator)
    step = lit(int(width * scale))
    cell = f.fix(op("Rand", lit(cells - 1)))
    start = f.fix(op("PlusOp", lit(int(low * scale)), op("MultOp", step, cell)))
    span = op("Pair", op("Pair", start, op("PlusOp", start, step)), lit(scale))
    return f.fixed(Value(make("CoNear", span)))


def _interval(f: Scope, node: ast.Call) -> tuple[Fraction, Fraction] | None:
    match [_number(f, argument) for argument in node.args]:
        case [] if not node.keywords:
            return Fraction(0), Fraction(1)
        case [Fraction() as low, Fraction() as high] if low < high:
            return low, high
    return None


def _number(f: Scope, node: ast.expr) -> Fraction | None:
    with suppress(NotConstantError, Refusal):
        if isinstance(known := f.linker.exact_folder.fold(node, f.resolve), int | Fraction):
            return Fraction(known)
    return None


def is_real_draw(node: ast.expr) -> bool:
    """Whether it is written as a call to some `random()`."""
    match node:
        case ast.Call(ast.Name("random") | ast.Attribute(_, "random"), [], []):
            return True
    return False


def chance(f: Scope, node: ast.expr) -> Term:
    """What a real draw is compared with, in which `+ - * /` are taken to be exact."""
    if (known := _number(f, node)) is not None:
        return terms.constant(known)
    if not (isinstance(node, ast.BinOp) and type(node.op) in _EXACTLY):
        return f.fixed(f.expression(node))
    a, b = chance(f, node.left), chance(f, node.right)
    if is_unknown(a) or is_unknown(b):
        return f.read(f.escape(a, b))
    if isinstance(node.op, ast.Div):
        check_divisor(f, a, b)
    return f.unless_exact(f.run("co_exactly", call(f"co_ratio_{_EXACTLY[type(node.op)]}"), a, b))


def check_divisor(f: Scope, a: Term, b: Term) -> None:
    """What is not known to be a number, such as an array, may be divided by zero."""
    by_zero = call("co_divides_by_zero", a.value, b.value)
    f.raise_if(op("If", call("co_is_ratio", a.value), by_zero, lit(False)), "ZeroDivisionError")


def comparison(f: Scope, node: ast.Compare) -> Term | None:
    """`random.random()` against a chance, in one draw; None for any other comparison."""
    if not isinstance(node.ops[0], ast.Lt | ast.LtE | ast.Gt | ast.GtE) or node.ops[1:]:
        return None
    for drawn, other in ((node.left, node.comparators[0]), (node.comparators[0], node.left)):
        match drawn:
            case ast.Call(callee, [], []) if _is_wanted(f, node) and f.resolve(callee) == _RANDOM:
                f.count_call(callee)
                is_under = isinstance(node.ops[0], ast.Lt | ast.LtE) == (drawn is node.left)
                return _against(f, other, is_under, is_first=drawn is node.left)
    return None


def _against(f: Scope, other: ast.expr, is_under: bool, *, is_first: bool) -> Term:
    """The draw is counted where Python makes it, since the chance may raise."""
    if is_first:
        _counted(f, unknown())
    limit = chance(f, other)
    if not is_first:
        _counted(f, unknown())
    vaguely = partial(_vaguely, f) if f.linker.counted == "entropy" else f.read
    if is_unknown(limit):
        return vaguely()

    def exactly() -> Term:
        below = f.run("co_chance", limit).value
        return Bool(below if is_under else negation(below))

    if _number(f, other) is not None:
        return exactly()
    return f.choose(call("co_is_ratio", limit.value), exactly, lambda: vaguely(f.escape(limit)))


def generator(f: Scope, node: ast.Call, given: Arguments) -> Term:
    f.read(*given.terms)
    return Value(call("py_Random"))


def check_is_no_source(f: Scope, name: str) -> None:
    """Where draws are counted, outside code that seems to make some leaves no bound."""
    last = name.rpartition(".")[2]
    seems_random = "random" in name.lower() or last in METHODS or last in _OTHER_SOURCES
    if f.linker.counted in ("draws", "entropy") and seems_random:
        what = f"`{name}` may draw, and has no model"
        f.do(f.linker.obstacle(f"{what}\nwrite one for it"))


PRIMITIVES: dict[str, Callable[[Scope, ast.Call, Arguments], Term]] = {
    "random.choice": choice,
    "random.getrandbits": _of_integers(draws.getrandbits),
    "random.randint": _of_integers(draws.randint),
    "random.random": real,
    "random.randrange": _of_integers(draws.randrange),
    "random.uniform": real,
    "random.Random": generator,
    "random.SystemRandom": generator,
    "secrets.SystemRandom": generator,
    "secrets.choice": choice,
    "secrets.randbelow": _of_integers(draws.randbelow),
    "secrets.randbits": _of_integers(draws.getrandbits),
}

# Those of a `random.Random`.
METHODS = frozenset({
    "betavariate", "binomialvariate", "choice", "choices", "expovariate", "gammavariate", "gauss",
    "getrandbits", "getstate", "lognormvariate", "normalvariate", "paretovariate", "randbytes",
    "randint", "random", "randrange", "sample", "seed", "setstate", "shuffle", "triangular",
    "uniform", "vonmisesvariate", "weibullvariate",
})  # fmt: skip
