"""The products of facts that a goal may be a sum of: Handelman's form.

A fact that is an integer enters with its falling powers `f (f - 1)` and `f (f - 1) (f - 2)`.
They are no more in number than plain powers, and they make sums such as binomials exact.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import TypeAlias

from tachis_py.search.arithmetic.branch import Branch
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Atom, Poly, of_atom, split_unknown
from tachis_py.search.arithmetic.simplex import Simplex, irredundant
from tachis_py.search.limits import GaveUpError

_Product: TypeAlias = tuple[tuple[int, ...], Poly]

_MOST_PRODUCTS = 1200
_MOST_FALLING = 3
_TRANSCENDENTAL = ("Harmonic", "Log2")


def products(branch: Branch, extra: int = 0) -> Sequence[_Product]:
    """Each with its factors' positions, up to the goal's degree and `extra` more."""
    shapes = {split_unknown(monomial)[1] for monomial in branch.goal.terms}
    degree = max(map(len, shapes), default=0) + extra
    special = max((sum(atom.kind in _TRANSCENDENTAL for atom in m) for m in shapes), default=0)
    wanted = None if branch.goal.is_constant else frozenset[Atom]().union(*shapes)
    factors = list(_factors(tuple(branch.facts), wanted, min(degree, 3)))
    if degree > 1:
        for atom in sorted({atom for m in shapes for atom in m if m.count(atom) > 1}):
            if all(branch.known.minimum(of_atom(atom) * sign) is None for sign in (1, -1)):
                square = of_atom(atom) ** 2
                factors.append((branch.use("Square", [of_atom(atom)], square), square))
    groups = _groups([fact for _, fact in factors])
    room_in = [extra + max((sum(a in g for a in m) for m in shapes), default=0) for g in groups]
    owners = [next(n for n, g in enumerate(groups) if f.atoms[0] in g) for _, f in factors]
    return _multiplied(tuple(factors), tuple(owners), tuple(room_in), degree, special)


@lru_cache(maxsize=1 << 13)
def _factors(
    known: tuple[Poly, ...], wanted: frozenset[Atom] | None, degree: int
) -> tuple[tuple[int, Poly], ...]:
    """The facts that are worth multiplying, with their positions."""
    facts = [fact for fact in known if not fact.is_constant and not fact.conditions]
    if wanted is not None:
        facts = _relevant(facts, wanted)
    facts = list(irredundant(reversed(facts)) if degree > 1 else _tightest(facts))
    for fact in list(facts) if degree > 2 else ():  # A longer fact may make a shorter needless.
        others = Simplex.of(other for other in facts if other is not fact and other.is_linear)
        if (least := others.minimum(fact)) is not None and least.value >= 0:
            facts.remove(fact)
    return tuple((known.index(fact), fact) for fact in facts)


@lru_cache(maxsize=1 << 11)
def _multiplied(
    factors: tuple[tuple[int, Poly], ...],
    owners: tuple[int, ...],
    room_in: tuple[int, ...],
    degree: int,
    special: int,
) -> tuple[_Product, ...]:
    """`owners` has the group of each factor, and `room_in` the greatest degree in each group.

    At most `special` factors of a product have a logarithm or a harmonic number.
    """
    takes = [any(atom.kind in _TRANSCENDENTAL for atom in fact.atoms) for _, fact in factors]
    found, filled = list[_Product](), [0] * len(room_in)

    def extend(start: int, used: tuple[int, ...], product: Poly, room: int, specials: int) -> None:
        found.append((used, product))
        if len(found) > _MOST_PRODUCTS:
            raise GaveUpError("its arithmetic is of too high a degree")
        for i in range(start, len(factors)) if room > 0 or not used else ():
            (position, fact), group = factors[i], owners[i]
            filled[group] += fact.degree
            if not used or (
                fact.degree <= room and takes[i] <= specials and filled[group] <= room_in[group]
            ):
                earlier = used.count(position)
                factor = fact - earlier if fact.integral and 0 < earlier < _MOST_FALLING else fact
                longer = product * factor if used else factor
                extend(i, (*used, position), longer, room - fact.degree, specials - takes[i])
            filled[group] -= fact.degree

    extend(0, (), ONE, degree, special)
    return tuple(found)


def as_facts(branch: Branch, positions: tuple[int, ...]) -> tuple[int, ...]:
    """The positions of facts whose plain product is the one listed under `positions`."""
    found: list[int] = []
    for position, count in Counter(positions).items():
        fact = branch.facts[position]
        if count > 1 and fact.integral:
            falling = min(count, _MOST_FALLING)
            found.append(branch.use("Falling", [fact], ZERO, ZERO) + falling - 2)
            count -= falling
        found += [position] * count
    return tuple(found)


def _groups(facts: list[Poly]) -> list[set[Atom]]:
    """The atoms that facts connect. A product needs no higher degree in each than the goal has."""
    groups: list[set[Atom]] = []
    for fact in facts:
        apart = [group for group in groups if group.isdisjoint(fact.atoms)]
        groups = [*apart, set(fact.atoms).union(*(g for g in groups if g not in apart))]
    return groups


def _relevant(facts: list[Poly], wanted: frozenset[Atom]) -> list[Poly]:
    """Drops the facts that cannot be in a sum which has only the wanted atoms."""
    while True:
        signs = {(m, c > 0) for fact in facts for m, c in fact.terms.items()}
        kept = [
            fact
            for fact in facts
            if all(wanted.issuperset(m) or (m, c < 0) in signs for m, c in fact.terms.items())
        ]
        if len(kept) == len(facts):
            break
        facts = kept
    reached = set(wanted)
    while more := {a for f in facts if not reached.isdisjoint(f.atoms) for a in f.atoms} - reached:
        reached |= more
    return [fact for fact in facts if not reached.isdisjoint(fact.atoms)]


def _tightest(facts: Sequence[Poly]) -> Iterator[Poly]:
    best: dict[Poly, Poly] = {}
    for fact in facts:
        if fact.constant < best.setdefault(fact.direction, fact).constant:
            best[fact.direction] = fact
    yield from best.values()
