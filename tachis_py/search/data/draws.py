"""Draws that index a segment: `theories/data/picking.v` and `ranks.v`."""

from __future__ import annotations

from functools import partial

from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, symbol
from tachis_py.search.data.moves import Mover
from tachis_py.search.data.places import Spot
from tachis_py.search.symbolic.graph import Picked, Ranked
from tachis_py.search.symbolic.machine import Machine
from tachis_py.search.symbolic.tags import Wrapper, tag_of, wrap
from tachis_py.search.symbolic.values import Deed, Segment, SomeInt, Test


def measures(machine: Machine, segment: Segment) -> dict[int, Poly]:
    """The totals in which the elements may differ: under 0 the weight, and then the counts."""
    deed = machine.cells[segment.name]
    found = {0: deed.weight} if isinstance(deed, Deed) else {}
    counts = enumerate((amount for _, amount in segment.counts), 1)
    return found | {j: amount for j, amount in counts if amount not in (ZERO, segment.length)}


def integer_tag(segment: Segment) -> Wrapper | None:
    tag = tag_of(segment.element)
    return tag if tag and segment.element == wrap(tag, SomeInt()) else None


def pick(mover: Mover, spot: Spot, segment: Segment) -> None:
    """The mover's machine has made the draw, from a state that had the segment at `spot`.

    A count of equal elements comes first among counts: the others may only tell the rest apart.
    """
    machine, width = mover.machine, 1 + len(segment.counts)
    totals = measures(machine, segment)
    which = min(totals, key=lambda j: (j > 0, j > 0 and segment.counts[j - 1][0].stands != "Equal"))
    total = totals[which]
    first, spots = machine.symbol_count, mover.copies(segment.name)[0]
    facts = mover.sliced(spots, segment, (symbol(first - 1), ONE), first)
    make = partial(Picked, measure=symbol(first + width + which), total=total)
    mover.record("Pick", spot, spots, which, fresh=2 * width, facts=facts, make=make)


def rank(mover: Mover, spot: Spot, segment: Segment, tag: Wrapper) -> None:
    """The same, where the outcome is to be the third new symbol."""
    first = mover.machine.symbol_count
    below, above, index, pivot = (symbol(first + i) for i in range(4))
    counts = (
        (Test(tag, "Equal", pivot), segment.length - below - above),
        (Test(tag, "Below", pivot), below),
        (Test(tag, "Above", pivot), above),
        *segment.counts,
    )
    ranked = Segment(segment.name, segment.length, segment.element, counts, None)
    spots, width = mover.copies(segment.name)[0], 1 + len(counts)
    facts = mover.sliced(spots, ranked, (index, ONE), first + 4)
    facts.insert(0, symbol(first + 4 + width + 1) - 1)  # It is equal to itself.
    mover.record("Rank", spot, spots, list(tag), fresh=4 + 2 * width, facts=facts, make=Ranked)
