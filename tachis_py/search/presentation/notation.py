"""Polynomials as formulas over the user's own names, laid out as a person would."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from itertools import combinations

from tachis_py.frontend import formula as formulas
from tachis_py.frontend.formula import Formula, Operator, conjunction, number
from tachis_py.search.arithmetic.polynomial import (
    ONE,
    ZERO,
    Atom,
    Monomial,
    Poly,
    content,
    divide,
    of_atom,
    tightened,
)
from tachis_py.search.symbolic.claims import Goal

_FUNCTIONS: dict[str, Operator] = {
    "Harmonic": "harmonic",
    "Log2": "log2",
    "Factorial": "factorial",
    "Sqrt": "sqrt",
}
_OFFSETS = (0, -1, 1, -2, 2, 3)


class UnspeakableError(Exception):
    """A claim has no way to say the term."""


def formula(poly: Poly, goal: Goal) -> Formula:
    """A `float` input `a / b` is read as `p / 1`, so the term must depend on the ratio alone."""
    try:
        return _Writer(goal).term(poly)
    except formulas.SortError as error:
        raise UnspeakableError from error


def comparison(condition: Poly, goal: Goal) -> Formula:
    return _Writer(goal).condition(condition)


def least_of(costs: list[Formula]) -> Formula:
    return _chain("min", costs)


def minimands(cost: Formula) -> list[Formula]:
    if isinstance(cost, formulas.Apply) and cost.operator == "min":
        return [each for operand in cost.operands for each in minimands(operand)]
    return [cost]


class _Writer:
    def __init__(self, goal: Goal) -> None:
        self._names: dict[int, Formula] = {i: name for i, name in enumerate(goal.meanings) if name}
        self._denominators: dict[Atom, Poly] = {}
        for parameter in goal.function.parameters:
            if parameter.type == "float":
                top, bottom = sorted(goal.terms[parameter.name].leaves)
                self._names[top.number] = parameter.formula
                self._denominators[bottom] = ONE

    def term(self, poly: Poly) -> Formula:
        """A sum over the products of functions, each times a polynomial in the inputs."""
        poly = _cancelled(poly.substitute(self._denominators))
        groups: dict[Monomial, Poly] = {}
        for monomial, coefficient in poly.terms.items():
            functions = tuple(atom for atom in monomial if atom.operands)
            plain = tuple(atom for atom in monomial if not atom.operands)
            groups[functions] = groups.get(functions, ZERO) + Poly({plain: coefficient})
        if (
            len(groups) == 2
            and () in groups
            and len(only := max(groups)) == 1
            and only[0].kind == "Inv"
        ):
            groups = {only: groups[only] + groups[()] * only[0].operands[0]}
        order = sorted(groups, key=lambda functions: (not functions, functions))
        return _sum(
            [
                part
                for functions in order
                for part in self._parts(groups[functions], functions, len(groups) == 1)
            ]
        )

    def condition(self, poly: Poly) -> Formula:
        """`poly >= 0`, with no minus sign and with `<` where that saves a constant."""
        poly = tightened(poly) if self._denominators.keys().isdisjoint(poly.leaves) else poly
        strict = poly.integral and poly.constant < 0
        poly += strict
        high = poly.where(lambda monomial: poly.terms[monomial] > 0)
        low = high - poly
        if low.is_constant:
            return formulas.apply(
                ">" if strict else ">=", self.term(high.direction), self.term(low - high.constant)
            )
        return formulas.apply("<" if strict else "<=", self.term(low), self.term(high))

    def _parts(self, poly: Poly, functions: Monomial, alone: bool) -> list[tuple[int, Formula]]:
        """Signed summands for a polynomial times some functions."""
        if not poly:
            return []
        scale = content(poly) * (1 if max(poly.terms.values()) > 0 else -1)
        factors = _factors(poly * (1 / scale))
        if (
            not functions
            and len(poly.terms) > 1
            and len(factors) == 1
            and not (alone and scale != 1)
        ):
            return [self._product(Fraction(c), [of_atom(a) for a in m]) for m, c in _ordered(poly)]
        return [self._product(scale, [*factors, *map(of_atom, functions)])]

    def _product(self, scale: Fraction, factors: list[Poly]) -> tuple[int, Formula]:
        above: list[Formula] = []
        below: list[Formula] = [number(scale.denominator)] if scale.denominator > 1 else []
        for factor in dict.fromkeys(factors):
            atom = factor.atoms[0]
            is_atom = factor == of_atom(atom)
            base = self._atom(atom) if is_atom else self.term(factor)
            power = factors.count(factor)
            if is_atom and atom.kind == "Inv":
                below += [base] * power
            else:
                above.append(base if power == 1 else formulas.apply("**", base, number(power)))
        if abs(scale.numerator) != 1 or not above:
            above.insert(0, number(abs(scale.numerator)))
        # One division for each inverse, since it is plain that each divisor is not 0.
        shared = 1 + (scale.denominator > 1)
        divisors = [_chain("*", below[:shared]), *below[shared:]] if below else []
        return (1 if scale > 0 else -1), _chain("/", [_chain("*", above), *divisors])

    def _atom(self, atom: Atom) -> Formula:
        """The atom, or for an inverse what it inverts."""
        if atom.kind == "symbol":
            return self._names[atom.number]
        first, *others = atom.operands
        match atom.kind, others:
            case "Inv", []:
                return self.term(first)
            case "Div", [divisor]:
                return formulas.apply("//", self.term(first), self.term(divisor))
            case "Exp2", []:
                return formulas.apply("**", number(2), self.term(first))
            case "Power", [base]:
                value = Fraction(base.constant)
                is_decimal = value.denominator > 1 and Fraction(str(float(value))) == value
                return formulas.apply("**", formulas.Number(value, is_decimal), self.term(first))
            case "Ite", [yes, no] if yes == first and no in (ZERO, -first):
                return (
                    formulas.apply("abs", self.term(yes))
                    if no
                    else formulas.apply("max", self.term(yes), number(0))
                )
            case "Ite", [yes, no]:
                conditions = [self.condition(first)]
                while (
                    yes.atoms
                    and yes == of_atom(inner := yes.atoms[0])
                    and inner.operands[2:] == (no,)
                ):
                    if inner.operands[0] == inner.operands[1]:
                        break
                    conditions.append(self.condition(inner.operands[0]))
                    yes = inner.operands[1]
                return formulas.apply("if", conjunction(*conditions), self.term(yes), self.term(no))
        if atom.kind not in _FUNCTIONS:
            raise UnspeakableError
        return formulas.apply(_FUNCTIONS[atom.kind], self.term(first))


def _cancelled(poly: Poly) -> Poly:
    """Without the factors that stand both above and below a line."""
    for inverse in (a for a in poly.atoms if a.kind == "Inv"):
        if max(parts := poly.by_powers(inverse), default=0) == 1:
            quotient, rest = divide(parts[1], inverse.operands[0])
            if not rest or len(inverse.operands[0].terms) == 1:
                poly = parts.get(0, ZERO) + quotient + rest * of_atom(inverse)
    return poly


def _ordered(poly: Poly) -> list[tuple[Monomial, Fraction | int]]:
    return sorted(
        poly.terms.items(), key=lambda term: (not term[0], term[1] < 0, -len(term[0]), term[0])
    )


def _sum(parts: list[tuple[int, Formula]]) -> Formula:
    if not parts:
        return number(0)
    lead = next((i for i, (sign, _) in enumerate(parts) if sign > 0), 0)
    sign, result = parts.pop(lead)
    if sign < 0:
        result = (
            number(-result.value)
            if isinstance(result, formulas.Number)
            else formulas.apply("neg", result)
        )
    for sign, part in parts:
        result = formulas.apply("+" if sign > 0 else "-", result, part)
    return result


def _chain(operator: Operator, operands: list[Formula]) -> Formula:
    return reduce(lambda a, b: formulas.apply(operator, a, b), operands)


def _factors(poly: Poly) -> list[Poly]:
    """The factors of a primitive polynomial that are a symbol or a difference, give or take."""
    symbols = [of_atom(atom) for atom in poly.atoms]
    lines = [*symbols, *(a - b for a, b in combinations(symbols, 2))]
    found: list[Poly] = []
    for line in (line + offset for offset in _OFFSETS for line in lines):
        while poly.degree > 1 and not (division := divide(poly, line))[1]:
            found.append(line)
            poly = division[0]
    if found and max(poly.terms.values()) < 0:
        difference = next((i for i, line in enumerate(found) if len(line.atoms) == 2), 0)
        found[difference], poly = -found[difference], -poly
    return found if poly == ONE else [*found, poly]
