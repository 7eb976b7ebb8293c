"""Terms in floating point at sample inputs, to compare bounds by. No proof rests on these."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tachis_py.search.arithmetic.polynomial import Atom, Poly, split_unknown


class Point(NamedTuple):
    """Values for the inputs, which are of about this `size`."""

    size: int
    values: tuple[int, ...]


def objective(template: Poly, weights: Mapping[Point, float]) -> dict[int, float]:
    """The multiple of each unknown in a weighted sum of the template's values."""
    found: dict[int, float] = {}
    for point, weight in weights.items():
        for number, multiple in linear_estimate(template, point.values).items():
            if number is not None:
                found[number] = found.get(number, 0.0) + weight * multiple
    return found


def estimate(poly: Poly, at: Sequence[int]) -> float:
    """About the value of a term that has no unknowns."""
    return linear_estimate(poly, at).get(None, 0.0)


def linear_estimate(poly: Poly, at: Sequence[int]) -> Mapping[int | None, float]:
    """About the multiple of each unknown in a term's value, and under None the rest."""
    found: dict[int | None, float] = {}
    for monomial, coefficient in poly.terms.items():
        owner, factors = split_unknown(monomial)
        parts: Mapping[int | None, float] = {owner.number if owner else None: float(coefficient)}
        for atom in factors:
            value = _estimate_atom(atom, at)
            parts = {
                a if b is None else b: x * y for a, x in parts.items() for b, y in value.items()
            }
        for key, part in parts.items():
            found[key] = found.get(key, 0.0) + part
    return found


def _estimate_atom(atom: Atom, at: Sequence[int]) -> Mapping[int | None, float]:
    if atom.kind == "symbol":
        return {None: at[atom.number]}
    inner = atom.operands[0].atoms
    if atom.kind == "Log2" and inner and inner[0].kind == "Factorial":
        return {None: math.lgamma(max(estimate(inner[0].operands[0], at), 0) + 1) / math.log(2)}
    x = estimate(atom.operands[0], at)
    match atom.kind:
        case "Ite":
            return linear_estimate(atom.operands[1 if x > -1e-9 else 2], at)
        case "Div":
            value = x // y if (y := estimate(atom.operands[1], at)) else 0
        case "Sqrt":
            value = math.sqrt(max(x, 0))
        case "Power":
            value = math.exp(min(max(x, 0) * math.log(atom.operands[1].constant), 40))
        case "Inv":
            value = 1 / x if x else 0
        case "Harmonic":
            value = (
                sum(1 / i for i in range(1, int(x) + 1))
                if x < 64
                else math.log(x + 0.5) + 0.5772157
            )
        case "Log2" | "FloorLog2":
            value = math.log2(x) if x > 0 else 0
            value = value if atom.kind == "Log2" else math.floor(value)
        case _:
            value = 2 ** min(x, 60) if atom.kind == "Exp2" else math.gamma(min(max(x, 0), 15) + 1)
    return {None: value}
