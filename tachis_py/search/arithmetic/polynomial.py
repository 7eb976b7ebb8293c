"""Polynomials over integer symbols, unknown coefficients and a few functions.

This is the normal form of `theories/auto/normal.v`, with the same constant folding, so
that Coq and the search agree on which terms are equal. As there, a polynomial is also
read as the condition that it is not negative.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Generic, Literal, TypeAlias, TypeVar

Rational: TypeAlias = int | Fraction
Function: TypeAlias = Literal[
    "Inv", "Harmonic", "Log2", "Factorial", "Exp2", "FloorLog2", "Sqrt", "Entry"
]
Kind: TypeAlias = Literal["symbol", "unknown", "Div", "Ite", "Power"] | Function

LARGEST_FOLDED = 512


class Atom(str):
    """A factor of a monomial. It is its own text, which makes it quick to hash and sort.

    An unknown sorts before everything else, so it leads any monomial that has one.
    """

    kind: Kind
    number: int
    operands: tuple[Poly, ...]
    leaves: frozenset[Atom]
    conditions: tuple[Poly, ...]
    integral: bool


Monomial: TypeAlias = tuple[Atom, ...]


_T = TypeVar("_T")


class _lazy(Generic[_T]):
    """`functools.cached_property` without the lock that it takes in Python 3.11."""

    def __init__(self, compute: Callable[[Poly], _T]) -> None:
        self._compute, self._name = compute, compute.__name__

    def __get__(self, poly: Poly, owner: type) -> _T:
        value = poly.__dict__[self._name] = self._compute(poly)
        return value


class Poly:
    """An immutable sum of monomials, none with coefficient 0."""

    def __init__(self, terms: dict[Monomial, Rational]) -> None:
        self.terms = terms

    @_lazy
    def text(self) -> str:
        return "+".join(f"{c}{'*'.join(m)}" for m, c in sorted(self.terms.items()))

    @_lazy
    def atoms(self) -> tuple[Atom, ...]:
        return tuple(sorted(set[Atom]().union(*self.terms)))

    @_lazy
    def leaves(self) -> frozenset[Atom]:
        """The symbols and unknowns, at any depth."""
        return frozenset[Atom]().union(*[atom.leaves for atom in self.atoms])

    @_lazy
    def conditions(self) -> tuple[Poly, ...]:
        """The condition of each `Ite`, at any depth, but for those that hold another."""
        return tuple(dict.fromkeys([c for atom in self.atoms for c in atom.conditions]))

    @_lazy
    def direction(self) -> Poly:
        """The polynomial without its constant."""
        return Poly({m: c for m, c in self.terms.items() if m}) if () in self.terms else self

    @_lazy
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    @property
    def constant(self) -> Rational:
        return self.terms.get((), 0)

    @property
    def is_constant(self) -> bool:
        return len(self.terms) == (() in self.terms)

    @_lazy
    def degree(self) -> int:
        return max(map(len, self.terms), default=0)

    @_lazy
    def is_linear(self) -> bool:
        """Whether it is affine in the symbols, with no function in it."""
        return all(not m or (len(m) == 1 and m[0].kind == "symbol") for m in self.terms)

    @_lazy
    def integral(self) -> bool:
        """Whether its form shows its value to be an integer."""
        whole = all(c.denominator == 1 for c in self.terms.values())
        return whole and all(atom.integral for atom in self.atoms)

    def coefficient(self, atom: Atom) -> Rational:
        return self.terms.get((atom,), 0)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Poly) and self.terms == other.terms)

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __repr__(self) -> str:
        return self.text or "0"

    def __add__(self, other: Poly | Rational) -> Poly:
        terms = dict(self.terms)
        _accumulate(terms, lift(other).terms.items())
        return Poly(terms)

    @_lazy
    def _negative(self) -> Poly:
        return Poly({m: -c for m, c in self.terms.items()})

    def __neg__(self) -> Poly:
        return self._negative

    def __sub__(self, other: Poly | Rational) -> Poly:
        return self + -other

    def __rsub__(self, other: Rational) -> Poly:
        return -self + other

    def __mul__(self, other: Poly | Rational) -> Poly:
        if not isinstance(other, Poly):
            return Poly({m: _plain(c * other) for m, c in self.terms.items()} if other else {})
        terms: dict[Monomial, Rational] = {}
        _accumulate(terms, _products(self.terms.items(), other))
        return Poly(terms)

    __radd__ = __add__
    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> Poly:
        return math.prod([self] * exponent, start=ONE)

    def rewrite(self, image: Callable[[Atom], Poly | None]) -> Poly:
        """Replaces each of the outermost atoms by its image, if it has one."""
        images = {atom: new for atom in self.atoms if (new := image(atom)) is not None}
        if not images:
            return self
        # Monomials that differ only in their unknown, as most do, are multiplied out once.
        expansions: dict[Monomial, list[tuple[Monomial, Rational]]] = {}
        parts: list[tuple[Monomial, Rational]] = []
        untouched = images.keys().isdisjoint
        for term in self.terms.items():
            monomial, coefficient = term
            if untouched(monomial):
                parts.append(term)
                continue
            is_owned = monomial[0].kind == "unknown" and monomial[0] not in images
            owner, rest = monomial[:is_owned], monomial[is_owned:]
            if (expansion := expansions.get(rest)) is None:
                expansion = expansions[rest] = _expanded(rest, images)
            for factors, multiple in expansion:
                parts.append(
                    (owner + factors, coefficient if multiple == 1 else coefficient * multiple)
                )
        terms: dict[Monomial, Rational] = {}
        _accumulate(terms, parts)
        return Poly(terms)

    def substitute(self, mapping: Mapping[Atom, Poly]) -> Poly:
        """Replaces atoms, at any depth and all at once."""
        only_leaves = all(not atom.operands for atom in mapping)
        images: dict[Atom, Poly] = {}

        def image(atom: Atom) -> Poly | None:
            if atom in mapping or not atom.operands:
                return mapping.get(atom)
            if only_leaves and atom.leaves.isdisjoint(mapping):
                return None
            if atom not in images:
                images[atom] = rebuilt(atom, [operand.rewrite(image) for operand in atom.operands])
            return images[atom]

        return self.rewrite(image) if mapping else self

    def decide(self, outcomes: Mapping[Poly, bool]) -> Poly:
        """Takes the given branch of each `Ite` whose condition has an outcome."""

        def image(atom: Atom) -> Poly | None:
            if not atom.conditions or outcomes.keys().isdisjoint(atom.conditions):
                return None
            if atom.kind == "Ite" and atom.operands[0] in outcomes:
                return atom.operands[1 if outcomes[atom.operands[0]] else 2].rewrite(image)
            return rebuilt(atom, [operand.rewrite(image) for operand in atom.operands])

        return self.rewrite(image)

    def by_powers(self, atom: Atom) -> dict[int, Poly]:
        """The coefficient of each power of `atom`."""
        parts: dict[int, dict[Monomial, Rational]] = {}
        for monomial, coefficient in self.terms.items():
            rest = tuple(factor for factor in monomial if factor != atom)
            parts.setdefault(len(monomial) - len(rest), {})[rest] = coefficient
        return {power: Poly(terms) for power, terms in parts.items()}

    def where(self, keep: Callable[[Monomial], bool]) -> Poly:
        return Poly({m: c for m, c in self.terms.items() if keep(m)})

    def all_atoms(self) -> tuple[Atom, ...]:
        """The atoms at any depth, each before those inside it."""
        return self._all_atoms

    @_lazy
    def _all_atoms(self) -> tuple[Atom, ...]:
        found = list[Atom]()
        for atom in self.atoms:
            found.append(atom)
            for operand in atom.operands:
                found += operand._all_atoms
        return tuple(found)


def lift(value: Poly | Rational) -> Poly:
    if isinstance(value, Poly):
        return value
    return Poly({(): _plain(value)} if value else {})


ZERO = Poly({})
ONE = Poly({(): 1})


def total(parts: Iterable[Poly]) -> Poly:
    terms: dict[Monomial, Rational] = {}
    for part in parts:
        _accumulate(terms, part.terms.items())
    return Poly(terms)


def of_atom(atom: Atom) -> Poly:
    return Poly({(atom,): 1})


@cache
def symbol_atom(number: int) -> Atom:
    return _leaf("symbol", f"x{number:03}", number)


@cache
def symbol(number: int) -> Poly:
    return of_atom(symbol_atom(number))


@cache
def unknown(number: int) -> Poly:
    return of_atom(_leaf("unknown", f"?{number}", number))


def split_unknown(monomial: Monomial) -> tuple[Atom | None, Monomial]:
    """The unknown that a monomial is a multiple of, if any, and its other factors."""
    if monomial and monomial[0].kind == "unknown":
        return monomial[0], monomial[1:]
    return None, monomial


def has_unknowns(leaves: Iterable[Atom]) -> bool:
    return any(leaf.kind == "unknown" for leaf in leaves)


def assignment(values: Iterable[Poly]) -> dict[Atom, Poly]:
    """The substitution that gives the first symbols these values."""
    return {symbol_atom(i): value for i, value in enumerate(values) if value != symbol(i)}


def ite(condition: Poly, yes: Poly | Rational, no: Poly | Rational) -> Poly:
    yes, no = lift(yes), lift(no)
    if condition.is_constant:
        return yes if condition.constant >= 0 else no
    return yes if yes == no else _compound("Ite", condition, yes, no)


def indicator(condition: Poly) -> Poly:
    return ite(condition, ONE, ZERO)


def floor_divide(a: Poly, b: Poly) -> Poly:
    x, y = _as_integer(a), _as_integer(b)
    if x is None or y is None:
        return _compound("Div", a, b)
    return lift(x // y if y else 0)


def remainder(a: Poly, b: Poly) -> Poly:
    return a - b * floor_divide(a, b)


def apply(function: Function, a: Poly) -> Poly:
    if function == "Inv" and a.is_constant:
        return lift(1 / Fraction(a.constant)) if a else ZERO
    n = _as_integer(a)
    folded = None if n is None else _fold(function, n)
    return _compound(function, a) if folded is None else lift(folded)


def power(exponent: Poly, base: Poly) -> Poly:
    """Of a constant base. It is 1 if the exponent is negative."""
    n = _as_integer(exponent)
    if n is None or n > LARGEST_FOLDED:
        return _compound("Power", exponent, base)
    return lift(Fraction(base.constant) ** max(n, 0))


@lru_cache(maxsize=1 << 14)
def negation(condition: Poly) -> Poly:
    """What holds where `condition` does not: all of it, if the condition is an integer."""
    return -condition - 1 if condition.integral else -condition


def content(poly: Poly) -> Fraction:
    """The largest rational by which the coefficients are whole numbers."""
    values = poly.terms.values()
    return Fraction(
        math.gcd(*(c.numerator for c in values)), math.lcm(*(c.denominator for c in values))
    )


def divide(poly: Poly, line: Poly) -> tuple[Poly, Poly]:
    """A quotient and a remainder. Only a linear term with a slope of 1 or -1 goes into anything."""
    atom = next((a for a in line.atoms if abs(line.coefficient(a)) == 1), None)
    quotient = ZERO
    if atom is not None and line.is_linear:
        while degree := max(parts := poly.by_powers(atom), default=0):
            step = parts[degree] * of_atom(atom) ** (degree - 1) * line.coefficient(atom)
            quotient, poly = quotient + step, poly - step * line
    return quotient, poly


def cleared(poly: Poly, inverse: Atom) -> tuple[Poly, Poly]:
    """`poly` times what `inverse` inverts, and the multiple of `inverse` that this cancels."""
    parts = poly.by_powers(inverse)
    multiple = total(part * of_atom(inverse) ** (n - 1) for n, part in parts.items() if n)
    return parts.get(0, ZERO) * inverse.operands[0] + multiple, multiple


def outermost_inverse(poly: Poly) -> Atom | None:
    return max((atom for atom in poly.atoms if atom.kind == "Inv"), key=len, default=None)


def tightened(condition: Poly) -> Poly:
    """The same condition on integers, with coefficients that are whole and share no factor."""
    if condition.is_constant or not all(atom.integral for atom in condition.atoms):
        return condition
    scaled = condition * (1 / content(condition.direction))
    return scaled.direction + math.floor(scaled.constant)


@lru_cache(maxsize=4096)
def oriented(condition: Poly) -> Poly:
    """One name for a condition on integers and its negation."""
    condition = tightened(condition)
    return condition if condition.terms[max(condition.terms)] > 0 else -condition - 1


@cache
def _fold(function: Function, n: int) -> Rational | None:
    if function == "FloorLog2" or (function == "Log2" and n > 0 and n.bit_count() == 1):
        return max(n, 1).bit_length() - 1
    if function in ("Log2", "Sqrt", "Entry") or n > LARGEST_FOLDED:
        return None
    if function == "Harmonic":
        return sum(Fraction(1, i) for i in range(1, n + 1))
    if function == "Factorial":
        return math.factorial(max(n, 0))
    return 1 << n if n >= 0 else 0


def _as_integer(poly: Poly) -> int | None:
    return int(poly.constant) if poly.is_constant and poly.constant.denominator == 1 else None


def _plain(value: Rational) -> Rational:
    """Whole numbers are kept as `int`, whose arithmetic is far quicker."""
    return value.numerator if value.denominator == 1 else value


def _accumulate(terms: dict[Monomial, Rational], more: Iterable[tuple[Monomial, Rational]]) -> None:
    for monomial, coefficient in more:
        if monomial in terms:
            coefficient += terms[monomial]
            if not coefficient:
                del terms[monomial]
                continue
        terms[monomial] = coefficient if type(coefficient) is int else _plain(coefficient)


def _products(
    terms: Iterable[tuple[Monomial, Rational]], factor: Poly
) -> Iterator[tuple[Monomial, Rational]]:
    for m, c in terms:
        for n, d in factor.terms.items():
            yield tuple(sorted(m + n)) if m and n else m or n, c if d == 1 else c * d


def _expanded(monomial: Monomial, images: Mapping[Atom, Poly]) -> list[tuple[Monomial, Rational]]:
    parts: list[tuple[Monomial, Rational]] = [(tuple([a for a in monomial if a not in images]), 1)]
    for atom in monomial:
        if atom in images and parts:
            parts = list(_products(parts, images[atom]))
    return parts


def _leaf(kind: Kind, text: str, number: int) -> Atom:
    atom = Atom(text)
    atom.kind, atom.number, atom.operands, atom.conditions = kind, number, (), ()
    atom.leaves, atom.integral = frozenset([atom]), kind == "symbol"
    return atom


@lru_cache(maxsize=1 << 14)
def _compound(kind: Kind, *operands: Poly) -> Poly:
    atom = Atom(f"{kind}({','.join(operand.text for operand in operands)})")
    atom.kind, atom.operands = kind, operands
    atom.leaves = frozenset[Atom]().union(*(operand.leaves for operand in operands))
    conditions = [c for operand in operands for c in operand.conditions]
    if kind == "Ite":
        atom.integral = operands[1].integral and operands[2].integral
        if not operands[0].conditions:
            conditions.insert(0, operands[0])
    else:
        atom.integral = kind in ("Div", "Factorial", "Exp2", "FloorLog2", "Entry")
    atom.conditions = tuple(dict.fromkeys(conditions))
    return of_atom(atom)


def rebuilt(atom: Atom, operands: list[Poly]) -> Poly:
    if atom.kind == "Ite":
        return ite(*operands)
    if atom.kind == "Div":
        return floor_divide(*operands)
    if atom.kind == "Power":
        return power(*operands)
    assert atom.kind != "symbol" and atom.kind != "unknown"
    return apply(atom.kind, *operands)
