"""The choices that an exploration makes: what to keep apart, and what to follow step by step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field

from tachis_py.search.arithmetic.polynomial import Poly
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.patterns import LONGEST_EXACT_SEQUENCE, Path
from tachis_py.search.symbolic.syntax import Syntax
from tachis_py.search.symbolic.values import Cell, Code, Items, Segment, Value, as_sequence, parts


@dataclass
class Policy:
    """What an exploration keeps apart and what it summarises.

    `kept` has, for a point in the program, the paths at which each constant or kind of
    value gets a cut of its own. With `exact`, all do. With `peeled`, the first loop is cut
    only from its second round on, so that its invariant need not cover the runs that skip it.
    With `lookups`, a draw that is then looked for in a sequence is told to be mostly absent.
    """

    kept: defaultdict[Hashable, dict[Path, None]] = field(default_factory=lambda: defaultdict(dict))
    enumerates: bool = False
    exact: bool = False
    peeled: bool = False
    lookups: bool = False
    summarised: set[Syntax] = field(default_factory=set)


def is_only_compared(machine: Machine) -> bool:
    """Whether the draw is bound to a variable that is compared and otherwise forgotten."""
    assert machine.stack
    frame = machine.stack.rest
    if frame is None or frame.operator is not None or not isinstance(frame.content, Code):
        return False
    binder = frame.content.syntax.children[0]
    if frame.content.syntax.operator != "App" or not binder.function:
        return False
    return binder.children[0].only_compares(binder.function.parameter or "")


def walks(helper: Code) -> bool:
    """Whether a recursive function of the runtime has a count or a sequence to go through.
    Equality of two numbers has neither, and a summary of it would lose what they are.
    """
    return helper.syntax.operator == "If" or any(map(as_sequence, parts(helper)))


def is_unbounded(helper: Code, machine: Machine) -> bool:
    """Whether a recursive function of the runtime may go on for too long to follow."""
    if helper.syntax.operator == "Case" and (walked := helper.syntax.children[0].variable):
        contents = as_sequence(helper.env[walked])
        if contents and contents.exact:
            return False
    values: list[Value] = list(parts(helper))
    if helper.syntax.operator == "If":
        counts = [value for value in values if isinstance(value, int | Poly)]
        if helper.syntax.draws or any(
            isinstance(count, Poly) or count > LONGEST_EXACT_SEQUENCE for count in counts
        ):
            return True
    seen: set[int] = set()
    while values:
        value = values.pop()
        if isinstance(value, Items | Segment):
            return True
        if isinstance(value, Cell) and value.number not in seen:
            seen.add(value.number)
            values.append(machine.cells[value.number])
        values += parts(value)
    return False
