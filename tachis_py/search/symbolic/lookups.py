"""Draws that are looked for in a sequence, which most of their outcomes cannot be in."""

from __future__ import annotations

from tachis_py.search.arithmetic.polynomial import ZERO, Poly, lift
from tachis_py.search.symbolic.graph import Lookup
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.operators import StuckError, UndecidedError
from tachis_py.search.symbolic.policy import is_unbounded
from tachis_py.search.symbolic.values import Code, Items, SomeInt, parts, replace_unnamed, within

_FURTHEST = 40  # statements, loops and calls, from a draw to the search for it


def find(drawn: Machine, outcome: Poly) -> tuple[Lookup, Machine] | None:
    """A lookup that has no scripts yet, and the machine as it is if the draw misses."""
    has_sequences = any(isinstance(contents, Items) for contents in drawn.cells.values())
    if not has_sequences or (helper := _next_helper(drawn.fork())) is None:
        return None
    arguments = list(parts(helper))
    tests = [a for a in arguments if isinstance(a, Code)]
    sought = (value for value in within(tests) if isinstance(value, Poly))
    key = next((v for v in sought if (v - outcome).leaves.isdisjoint(outcome.leaves)), None)
    walked = [a for a in arguments if isinstance(a, Items)]
    cell = next((n for n, held in drawn.cells.items() if any(held is a for a in walked)), None)
    if key is None or cell is None or not isinstance(contents := drawn.cells[cell], Items):
        return None
    if (marked := replace_unnamed(contents.element, SomeInt(key))) is None:
        return None
    missed = drawn.fork()
    missed.cells[cell] = Items(contents.length, marked[0])
    return Lookup(ZERO, [], cell, key - outcome, lift(contents.length)), missed


def _next_helper(machine: Machine) -> Code | None:
    """The first walk over a sequence of unknown length, if nothing is decided before it."""
    for passed in range(_FURTHEST):
        try:
            if machine.run(past_cut=passed > 0) != "cut":
                break
        except (StuckError, UndecidedError):
            break
        code = machine.focus
        assert isinstance(code, Code)
        if code.syntax.cut == "helper" and is_unbounded(code, machine):
            return code
    return None
