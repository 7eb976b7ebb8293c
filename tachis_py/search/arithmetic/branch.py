"""One case of an arithmetic proof, with the facts numbered as `theories/auto/arithmetic.v` does."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, partial
from typing import TypeAlias

from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Kind,
    Poly,
    Rational,
    cleared,
    content,
    negation,
    of_atom,
    outermost_inverse,
)
from tachis_py.search.arithmetic.simplex import Simplex, Weights

Summand: TypeAlias = tuple[Rational, tuple[int, ...]]  # a weight, and the facts it multiplies


@dataclass(frozen=True, slots=True)
class Absurd:
    summands: tuple[Summand, ...]


@dataclass(frozen=True, slots=True)
class Cases:
    condition: Poly
    yes: Refutation
    no: Refutation


@dataclass(frozen=True, slots=True)
class Rewrite:
    old: Poly
    new: Poly
    rest: Refutation


@dataclass(frozen=True, slots=True)
class Use:
    law: str
    arguments: tuple[Poly | Fraction | int, ...]
    rest: Refutation


Refutation: TypeAlias = Absurd | Cases | Rewrite | Use


def absurd(weights: Weights, *facts: int) -> Absurd:
    """The facts with these weights, and the other `facts` once each."""
    return Absurd((*((1, (i,)) for i in facts), *((w, (i,)) for i, w in weights.items() if w)))


@dataclass(frozen=True)
class Laws:
    """When to use the laws of `theories/auto/laws.v`. Each class of bounds brings its own.

    A step changes the branch and gives True, asks for a split on a condition, or gives False.
    `steps` come before anything is learnt about the goal's atoms, and `last_steps` after.
    `bounds` learns about one atom of a kind, and `orders` compares two.
    """

    steps: tuple[Callable[[Branch], bool | Poly], ...] = ()
    last_steps: tuple[Callable[[Branch], bool | Poly], ...] = ()
    bounds: Mapping[Kind, Callable[[Branch, Atom], None]] = field(default_factory=dict)
    orders: Mapping[Kind, Callable[[Branch, Atom, Atom], None]] = field(default_factory=dict)

    def __or__(self, other: Laws) -> Laws:
        return Laws(
            self.steps + other.steps,
            self.last_steps + other.last_steps,
            {**self.bounds, **other.bounds},
            {**self.orders, **other.orders},
        )


class Branch:
    """The facts of a case, and the goal whose denial is the fact at position `denial`.

    A fact that is of no use to linear reasoning holds its position as `ZERO`.
    """

    def __init__(self, facts: Sequence[Poly], known: Simplex, goal: Poly, laws: Laws) -> None:
        """`known` has a placeholder for the denial, and then the facts."""
        self.facts = [ZERO, *facts]
        self._known: Simplex | None = known
        self.goal, self.laws = goal, laws
        self.denial = 0
        self.strict: frozenset[int] = frozenset()
        self.treated: frozenset[Atom | int] = frozenset()  # atoms, and positions of facts
        self.narrowings = 0  # splits so far that only serve to reason about integers
        self.refute: Callable[[Branch], Refutation | None] = lambda _: None  # by any means
        self._steps: list[Callable[[Refutation], Refutation]] = []

    @property
    def known(self) -> Simplex:
        self._known = self._known or Simplex.of(self.facts)
        return self._known

    def fork(self) -> Branch:
        other = object.__new__(Branch)
        other.__dict__.update(self.__dict__)
        other.facts, other._steps = list(self.facts), []
        return other

    def close(self, refutation: Refutation) -> Refutation:
        """The whole refutation, given one of the facts as they now stand."""
        for step in reversed(self._steps):
            refutation = step(refutation)
        return refutation

    def case(self, condition: Poly, outcome: bool) -> Branch:
        """One side of `Cases`."""
        side = self.fork()
        side._enter(condition, outcome)
        side.goal = side.goal.decide({condition: outcome})
        return side

    def aim_at(self, lemma: Poly) -> Branch:
        """The case in which `lemma` fails. Once that is refuted, `accept` the lemma."""
        side = self.fork()
        side.goal, side.denial = lemma, side._enter(lemma, False, hidden=True)
        return side

    def accept(self, lemma: Poly, refutation: Refutation) -> int:
        self._steps.append(lambda rest: Cases(lemma, rest, refutation))
        return self._enter(lemma, True, hidden=True)

    def settle(self, conditions: Sequence[Poly]) -> list[Poly]:
        """Takes the one possible side of each condition that has one, and gives the others."""
        outcomes, undecided = dict[Poly, bool](), list[Poly]()
        for condition in conditions:
            outcome = next((o for o in (True, False) if self._follows(condition, o)), None)
            if outcome is None:
                undecided.append(condition)
            else:
                outcomes[condition] = outcome
                self._take(condition, outcome)
        self.goal = self.goal.decide(outcomes)
        return undecided

    def show(self, fact: Poly) -> bool:
        """Makes `fact` one of the facts, if it follows from them."""
        if fact.is_constant or fact in self.facts:
            return fact.constant >= 0 or not fact.is_constant
        return self.known.implies(fact) and not self.settle([fact])

    def use(self, law: str, arguments: Sequence[Poly | Fraction | int], *conclusions: Poly) -> int:
        """Adds the conclusions of a law whose premises are facts. Gives the first's position."""
        self._steps.append(partial(Use, law, tuple(arguments)))
        first = len(self.facts)
        self.facts += conclusions
        self._known = self._known and self._known.extended(*conclusions)
        return first

    def rewrite(self, atom: Atom, new: Poly) -> None:
        """Replaces an atom everywhere. Both halves of the equality are facts."""
        self._steps.append(partial(Rewrite, of_atom(atom), new))
        self.goal = self.goal.substitute({atom: new})
        self._replace_facts([_rewritten(fact, atom, new) for fact in self.facts])

    def positive(self, value: Poly) -> list[tuple[int, ...]] | None:
        """Products of facts that sum to `value` and show it positive, if it follows."""
        if value.is_constant:
            return None
        if self.show(value - 1):
            return [(self.facts.index(value - 1),), ()]
        if value not in self.facts or self.facts.index(value) not in self.strict:
            side = self.case(-value, True)
            if side.known.conflict is None:
                side.clear_fact(len(self.facts))
            if side.known.conflict is not None:
                refutation = side.close(absurd(side.known.conflict))
            elif sum(atom.kind == "Inv" for atom in value.atoms) < 2:
                return None
            elif found := self.refute(side):
                refutation = found
            else:
                return None
            self._steps.append(partial(Cases, -value, refutation))
            self._enter(-value, False)
        return [(next(i for i in sorted(self.strict) if self.facts[i] == value),)]

    def sharpen(self, position: int) -> bool:
        """Learns that a whole multiple of a positive fact about integers is at least 1."""
        fact = self.facts[position]
        if fact.is_constant or not all(atom.integral for atom in fact.atoms):
            return False
        if (sharp := fact * (scale := 1 / content(fact)) - 1) in self.facts:
            return False
        other = absurd({position: scale}, len(self.facts))
        self._steps.append(lambda rest: Cases(sharp, rest, other))
        self._enter(sharp, True)
        return True

    def clear_goal(self, inverse: Atom) -> bool:
        """Multiplies the goal by what `inverse` inverts, if that is positive."""
        result = self._clear(self.goal, self.denial, inverse, denied=True, hidden=True)
        if result is not None:
            self.goal, self.denial = result
        return result is not None

    def clear_fact(self, position: int) -> bool:
        """Adds a fact again without its denominator, if it has a positive one."""
        fact, strict = self.facts[position], position in self.strict
        inverses = [atom for atom in fact.atoms if atom.kind == "Inv"]
        if not inverses or any(outermost_inverse(each.operands[0]) for each in inverses[1:]):
            return False
        subject = -fact if strict else fact
        return self._clear(subject, position, inverses[0], denied=strict, hidden=False) is not None

    def _clear(
        self, poly: Poly, position: int, inverse: Atom, *, denied: bool, hidden: bool
    ) -> tuple[Poly, int] | None:
        """From the fact at `position`, `poly` or its denial, the same for its numerator."""
        denominator = inverse.operands[0]
        if (products := self.positive(denominator)) is None:
            return None
        numerator, multiple = cleared(poly, inverse)
        self.use("Reciprocal", [denominator], ZERO, ZERO, ZERO)
        excess = self.use("Multiple", [multiple, denominator * of_atom(inverse) - 1], ZERO, ZERO)
        others = [(len(self.facts),), (excess + (not denied),)]
        sum_ = Absurd(tuple((1, f) for f in [*((position, *p) for p in products), *others]))
        self._steps.append(
            lambda rest: Cases(numerator, sum_, rest) if denied else Cases(numerator, rest, sum_)
        )
        return numerator, self._enter(numerator, not denied, hidden=hidden)

    def _follows(self, condition: Poly, outcome: bool) -> bool:
        if self.known.conflict is not None:
            return False
        if outcome:
            return self.known.implies(condition)
        least = self.known.minimum(-condition)
        return least is not None and least.value > 0

    def _take(self, condition: Poly, outcome: bool) -> None:
        least = self.known.minimum(condition if outcome else -condition)
        assert least is not None
        other = absurd(least.weights, len(self.facts))
        self._steps.append(
            lambda rest: Cases(condition, rest, other) if outcome else Cases(condition, other, rest)
        )
        self._enter(condition, outcome)

    def _enter(self, condition: Poly, outcome: bool, *, hidden: bool = False) -> int:
        position = len(self.facts)
        if any(condition in fact.conditions for fact in self.facts):
            self._replace_facts([fact.decide({condition: outcome}) for fact in self.facts])
        fact = ZERO if hidden else condition if outcome else negation(condition)
        if not hidden and not outcome and not condition.integral:
            self.strict |= {position}
        self.facts.append(fact)
        self._known = self._known and self._known.extended(fact)
        return position

    def _replace_facts(self, facts: list[Poly]) -> None:
        if facts != self.facts:
            self.facts, self._known = facts, None


@lru_cache(maxsize=1 << 15)
def _rewritten(fact: Poly, atom: Atom, new: Poly) -> Poly:
    return fact.substitute({atom: new})
