"""A claim as polynomials, encoded just as `theories/auto/reify.v` encodes its statement."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

from tachis_py.frontend import formula as formulas
from tachis_py.frontend.formula import (
    Apply,
    Formula,
    Name,
    Number,
    defined_and,
    show,
)
from tachis_py.frontend.items import SORTS, Contract, Function
from tachis_py.randml.terms import Expr, Val
from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Poly,
    apply,
    floor_divide,
    ite,
    lift,
    power,
    remainder,
    symbol,
    symbol_atom,
)
from tachis_py.search.limits import GaveUpError
from tachis_py.search.symbolic import syntax
from tachis_py.search.symbolic.graph import Cut, Procedure
from tachis_py.search.symbolic.machine import Place
from tachis_py.search.symbolic.patterns import Snapshot
from tachis_py.search.symbolic.tags import INTEGER
from tachis_py.search.symbolic.values import Items, Left, Pair, Value, as_sequence


@dataclass(frozen=True)
class Goal:
    """A function with symbols for inputs: one for each, but two for a `float`.

    `meanings` has the formula that each symbol is (the parts of a `float` have none), and
    `terms` the polynomial of each name, which for a list is its length. A call takes its first
    argument as `arguments`, and the others `later`.
    """

    function: Function
    root: syntax.Syntax
    arguments: Value
    meanings: tuple[Formula | None, ...]
    terms: Mapping[str, Poly]
    assumed: tuple[Poly, ...]
    returning: Cut
    later: tuple[Value, ...] = ()

    @property
    def inputs(self) -> int:
        return len(self.meanings)

    @property
    def floats(self) -> list[tuple[Atom, Atom]]:
        """The numerator and the denominator of each `float`."""
        halves = [symbol_atom(i) for i, meaning in enumerate(self.meanings) if meaning is None]
        return list(zip(halves[::2], halves[1::2], strict=True))

    def term(self, formula: Formula) -> Poly:
        return encode(formula, self.terms)

    def read_result(self, value: Value) -> Poly | None:
        """What `ensures` sees of a result: an integer, or the length of a list of them."""
        if self.function.result is None or self.function.claim.ensures == formulas.TRUE:
            return ZERO
        if self.function.program.is_call:
            value = value.value if isinstance(value, Left) else None
        if SORTS[self.function.result] != "list":
            return lift(value) if isinstance(value, int | Poly) else None
        contents = as_sequence(value)
        if contents and all(isinstance(element, Left) for element in contents.elements):
            return lift(contents.length)
        return None


def goal(function: Function) -> Goal:
    """Raises `GaveUpError` if the cost or `ensures` has no polynomial."""
    meanings: list[Formula | None] = []
    terms: dict[str, Poly] = {}
    assumed: list[Poly] = []
    values: list[Value] = []
    for parameter in function.parameters:
        first = terms[parameter.name] = symbol(len(meanings))
        if parameter.type == "float":
            denominator = symbol(len(meanings) + 1)
            terms[parameter.name] = first * apply("Inv", denominator)
            meanings += [None, None]
            values.append(Pair(first, denominator))
            assumed.append(denominator - 1)
        elif SORTS[parameter.type] == "list":
            meanings.append(formulas.apply("len", parameter.formula))
            values.append(Items(first, INTEGER))
            assumed.append(first)
        else:
            meanings.append(parameter.formula)
            values.append(first)
            assumed += [first, 1 - first] if parameter.type == "bool" else []
            assumed += [first] if parameter.type == "size" else []
    claim = function.claim
    for premise in conjuncts(defined_and(claim.requires)):
        try:
            assumed.append(encode(premise, terms))
        except GaveUpError:
            continue
    if claim.cost:
        encode(claim.cost, terms)
    ensures = defined_and(claim.ensures)
    invariant = (encode(ensures, terms | {"result": symbol(len(meanings))}),)
    pattern = Snapshot(False, (), (Place(function.line),), [], {}, len(meanings) + 1)
    arguments: Value = reduce(lambda rest, value: Pair(value, rest), reversed(values), None)
    passed = tuple(map(Left, values)) if function.program.is_call else ()
    return Goal(
        function,
        syntax.root(function.program.entry, lambda term: bool(contract_of(function, term))),
        passed[0] if passed else arguments,
        tuple(meanings),
        terms,
        tuple(assumed),
        Cut("exit", Procedure(ghosts=len(meanings)), pattern, invariant=invariant),
        passed[1:],
    )


def contract_of(function: Function, term: Expr) -> Contract | None:
    """That of the callee which this term names."""
    named = term.value if isinstance(term, Val) else None
    return next((each for each in function.program.contracts if each.code is named), None)


def conjuncts(condition: Formula) -> list[Formula]:
    if isinstance(condition, Apply) and condition.operator == "and":
        return [part for operand in condition.operands for part in conjuncts(operand)]
    return [condition]


def encode(formula: Formula, terms: Mapping[str, Poly]) -> Poly:
    """Raises `GaveUpError` on what has no polynomial, such as the elements of a list."""
    match formula:
        case Number(value):
            return lift(value)
        case Name(name, "int" | "real") | Apply("len", (Name(name),)) if name in terms:
            return terms[name]
        case Apply(operator, operands) if not {"list", "set"} & {o.sort for o in operands}:
            parts = [encode(operand, terms) for operand in operands]
            if formula.sort == "prop":
                return _condition(operator, parts, all(o.sort != "real" for o in operands))
            if (result := _operation(formula, parts)) is not None:
                return result
    raise GaveUpError(f"the search has no arithmetic for `{show(formula)}`")


def _operation(formula: Apply, parts: list[Poly]) -> Poly | None:
    a, b = parts[0], parts[-1]
    match formula.operator, formula.operands:
        case "**", (_, Number(exponent)) if 0 < exponent <= 64:
            return a ** int(exponent)
        case "**", (Number(base), _) if base == 2:
            return apply("Exp2", b)
        case "**", (Number(base), _) if base > 0 and formula.sort == "int":
            return None if b.is_constant else ite(b, power(b, a), 0)
        case "**", _ if formula.sort == "real" and a.is_constant and a.constant > 0:
            return power(b, a)
        case "if", _:
            return ite(*parts)
    operations = {
        "+": lambda: a + b,
        "-": lambda: a - b,
        "*": lambda: a * b,
        "/": lambda: a * apply("Inv", b),
        "//": lambda: floor_divide(a, b),
        "%": lambda: remainder(a, b),
        "neg": lambda: -a,
        "max": lambda: ite(a - b, a, b),
        "min": lambda: ite(a - b, b, a),
        "abs": lambda: ite(a, a, -a),
        "harmonic": lambda: apply("Harmonic", a),
        "log2": lambda: apply("Log2", a),
        "sqrt": lambda: apply("Sqrt", a),
        "factorial": lambda: apply("Factorial", a),
    }
    return operations[formula.operator]() if formula.operator in operations else None


def _condition(operator: str, parts: list[Poly], on_integers: bool) -> Poly:
    if operator == "and":
        return reduce(lambda rest, c: ite(c, rest, -1), reversed(parts)) if parts else ZERO
    if operator == "or":
        return reduce(lambda rest, c: ite(c, 0, rest), reversed(parts)) if parts else lift(-1)
    if operator == "not":
        return ite(parts[0], -1, 0)
    a, b = reversed(parts) if operator in (">", ">=") else parts
    if operator in ("<=", ">="):
        return b - a
    if operator in ("<", ">"):
        return b - a - 1 if on_integers else ite(a - b, -1, 0)
    equal = ite(a - b, b - a, -1)
    return equal if operator == "==" else ite(equal, -1, 0)
