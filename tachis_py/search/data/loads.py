"""Finds the load of a tree: how many more nodes those in it will give rise to.

A loop may take a node out, and put in one whose keys are a step nearer to some limit, such as the
next index into a row. The load is the sum, over all nodes, of the steps that each has left.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tachis_py.search.arithmetic.polynomial import Atom, Poly, assignment, of_atom, symbol
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.data.kinds import Load, Node


class Made(NamedTuple):
    """A node as it is folded. Its `numbers` are its keys, and then those that never change."""

    numbers: Sequence[Poly]
    facts: Collection[Poly]
    known: Simplex


@dataclass
class Loads:
    """By kind, the nodes that were made from nothing, and the loads that the others suggest."""

    _original: dict[Node, list[Made]] = field(default_factory=dict)
    _suggested: dict[Node, list[Load]] = field(default_factory=dict)

    def note(self, kind: Node, made: Made, opened: Sequence[Sequence[Poly]]) -> None:
        """`opened` has the keys of each node that the path has opened."""
        keys = made.numbers[: kind.key_count]
        leaves = {leaf for key in keys for leaf in key.leaves}
        old = next((each for each in opened if any(k.leaves & leaves for k in each)), None)
        if old is None:
            self._original.setdefault(kind, []).append(made)
        elif list(old) != list(keys):
            before = [*old, *made.numbers[len(old) :]]
            self._suggested.setdefault(kind, []).extend(_suggestions(before, made))

    def found(self) -> Iterator[tuple[Node, Load]]:
        """The first suggestion for each kind that suits the nodes that were made from nothing."""
        for kind, loads in self._suggested.items():
            originals = self._original.get(kind, [])
            for steps, facts in dict.fromkeys(loads):
                if not any(_holds(-f - 1, each) for f in (steps, *facts) for each in originals):
                    kept = (f for f in facts if all(_holds(f, each) for each in originals))
                    yield kind, Load(steps, tuple(kept))
                    break


def _holds(fact: Poly, made: Made) -> bool:
    return made.known.implies(fact.substitute(assignment(made.numbers)))


def _suggestions(before: Sequence[Poly], made: Made) -> Iterator[Load]:
    """From each fact about the old keys that the new ones bring nearer to being false."""
    places: dict[Atom, Poly] = {}
    for place, number in enumerate(before):
        if number.atoms and number == of_atom(number.atoms[0]):
            places.setdefault(number.atoms[0], symbol(place))
    changes: dict[Poly, Poly] = {}
    for fact in sorted(made.facts, key=repr):
        if fact.leaves <= places.keys() and not fact.conditions:
            general = fact.substitute(places)
            changes[general] = general.substitute(assignment(made.numbers)) - fact
    falling = [f for f, change in changes.items() if change.is_constant and change.constant < 0]
    steady = [f for f, change in changes.items() if change.is_constant and change.constant >= 0]
    for guard in sorted(falling, key=lambda fact: fact.constant):
        yield Load(guard - changes[guard], tuple(steady))
