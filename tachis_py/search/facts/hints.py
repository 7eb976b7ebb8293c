"""What the user has said that may help, in the symbols of each cut. None of it is assumed.

Besides each `invariant(...)`, the claimed cost is a hint: read over a loop's or a call's own
variables, it is often the potential there.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from tachis_py.frontend.formula import Formula, names
from tachis_py.frontend.items import Function
from tachis_py.search.arithmetic.polynomial import Poly, lift
from tachis_py.search.limits import GaveUpError
from tachis_py.search.symbolic.claims import conjuncts, encode
from tachis_py.search.symbolic.graph import Cut, Graph
from tachis_py.search.symbolic.values import Cell, Code, Left, Right, Value, as_sequence


def read(function: Function, graph: Graph) -> tuple[dict[Cut, list[Poly]], dict[Cut, list[Poly]]]:
    """Conditions that may be invariants, and terms that may be part of a potential."""
    conditions, credits = defaultdict[Cut, list[Poly]](list), defaultdict[Cut, list[Poly]](list)
    claimed = [function.claim.cost] if function.claim.cost else []
    for cut in graph.nodes:
        if cut.kind not in ("loop", "entry"):
            continue
        variables, counter = _variables(cut)
        credits[cut] += (t for t in _terms(claimed, variables, None) if not t.is_linear)
        for hint in function.program.hints:
            if cut.kind == "loop" and cut.line == hint.line:
                for term in _terms(conjuncts(hint.condition), variables, counter):
                    conditions[cut] += term.conditions or [term]
                credits[cut] += _terms([hint.credits] if hint.credits else [], variables, counter)
    return conditions, credits


def _variables(cut: Cut) -> tuple[dict[str, Poly], Poly | None]:
    """The number that each variable holds, and the counter of a `for` loop."""
    code = cut.pattern.roots[0]
    assert isinstance(code, Code)
    numbers = {name: _number(value, cut) for name, value in code.env.items()}
    functions = (value.syntax for value in code.env.values() if isinstance(value, Code))
    loop = next((f.function for f in functions if f.children == (code.syntax,)), None)
    counter = numbers.get(loop.parameter or "") if loop else None
    return {name: number for name, number in numbers.items() if number is not None}, counter


def _terms(
    formulas: Iterable[Formula], variables: Mapping[str, Poly], counter: Poly | None
) -> list[Poly]:
    """Those that can be said. A name that is not bound yet is taken for the loop's target."""
    found = []
    for formula in formulas:
        target = {} if counter is None else dict.fromkeys(names(formula), counter)
        try:
            found.append(encode(formula, {**target, **variables}))
        except GaveUpError:
            continue
    return found


def _number(value: Value, cut: Cut) -> Poly | None:
    """The integer that a variable holds, or the length of its list."""
    while not (contents := as_sequence(value)) and isinstance(value, Left | Right | Cell):
        value = cut.pattern.cells[value.number] if isinstance(value, Cell) else value.value
    if contents:
        return lift(contents.length)
    return lift(value) if isinstance(value, int | Poly) else None
