"""Bounds on the bits that draws use, such as `log2(factorial(n))` for a shuffle."""

from __future__ import annotations

from collections.abc import Iterator

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.laws import (
    step_down,
)
from tachis_py.search.arithmetic.polynomial import (
    Atom,
    Poly,
    apply,
    of_atom,
)
from tachis_py.search.classes.arguments import Arguments
from tachis_py.search.classes.outline import Outline
from tachis_py.search.classes.shape import BoundClass, Shape


def _shapes(outline: Outline) -> Iterator[Shape]:
    if (at := Arguments(outline)).in_bits:
        family = {cut: [*map(log_factorial, at.sizes(cut))] for cut in outline.nodes}
        yield from at.shapes("entropy", family)


def log_factorial(argument: Poly) -> Poly:
    return apply("Log2", apply("Factorial", argument))


def _bound_factorial(branch: Branch, factorial: Atom) -> None:
    branch.use("FactorialPositive", factorial.operands, of_atom(factorial) - 1)


def _step_down(branch: Branch) -> bool | Poly:
    return step_down(branch, "Factorial", lambda f, before: before * f.operands[0])


CLASS = BoundClass(_shapes, Laws(steps=(_step_down,), bounds={"Factorial": _bound_factorial}))
