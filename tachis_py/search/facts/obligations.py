"""What a graph needs from its potentials: `walk` of `theories/auto/script.v`, in its order."""

from __future__ import annotations

import sys
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import prod
from typing import Literal, NamedTuple

from tachis_py.search.arithmetic.branch import Branch, Laws
from tachis_py.search.arithmetic.polynomial import (
    ZERO,
    Atom,
    Poly,
    apply,
    ite,
    lift,
    negation,
    of_atom,
    symbol,
    symbol_atom,
    total,
)
from tachis_py.search.arithmetic.simplex import Simplex
from tachis_py.search.arithmetic.summation import NoPrimitiveError, average, settled
from tachis_py.search.facts.scale import Scale
from tachis_py.search.symbolic.graph import (
    Call,
    Cut,
    Dead,
    Each,
    Ghost,
    Jump,
    Know,
    Lookup,
    Name,
    Picked,
    Question,
    Ranked,
    Relied,
    Run,
    Sample,
    Script,
    Shuffled,
    Split,
    Told,
)

_MOST_SUMMED = 4096  # outcomes of nested draws, for a mean to be taken term by term


class Context(NamedTuple):
    """Facts, and the same in a `Simplex` after a place for the denial of a goal."""

    facts: tuple[Poly, ...]
    known: Simplex

    def given(self, *more: Poly) -> Context:
        return Context(self.facts + more, self.known.extended(*more))


def context(facts: Sequence[Poly]) -> Context:
    return Context(tuple(facts), Simplex.of([ZERO, *facts]))


class Obligation(NamedTuple):
    """`source` is the cut or the step that it comes from, and `key` tells it from all others.

    One of `safety` does not depend on the potentials, and one of `summation` holds
    whatever they are.
    """

    kind: Literal["safety", "cost", "summation"]
    context: Context
    goal: Poly
    source: Cut | Script | None
    key: Hashable = None

    def branch(self, laws: Laws) -> Branch:
        return Branch(self.context.facts, self.context.known, self.goal, laws)


@dataclass
class Walk:
    """Collects obligations, and the terms that a certificate gives for some of the steps.

    `cover(step, needs, first)` is a term that is to bound all of `needs` and that has no
    symbol from the number `first` on. With a `scale`, costs are counted in its unit.
    """

    potentials: Mapping[Cut, Poly]
    cover: Callable[[Hashable, list[Poly], int], Poly]
    allowed: frozenset[int]
    scale: Scale | None = None
    obligations: list[Obligation] = field(default_factory=list)
    annotations: dict[Script, tuple[Poly, ...]] = field(default_factory=dict)
    _short: Mapping[Atom, int] = field(default_factory=dict)  # the draws around, with few outcomes

    def potential(self, cut: Cut) -> Poly:
        return self.potentials.get(cut, ZERO)

    def nonnegative(self, cut: Cut) -> None:
        self._cost(context(cut.invariant), self.potential(cut), cut, "sign")

    def node(self, cut: Cut) -> None:
        assert cut.script
        here = context(cut.invariant)
        self._cost(here, self.potential(cut) - self.need(cut.script, here), cut, "node")

    def need(self, script: Script, here: Context) -> Poly:
        match script:
            case Run(_, cost, rest):
                return self._price(cost) + self.need(rest, here)
            case Know(fact, rest):
                self.obligations.append(Obligation("safety", here, fact, script))
                return self.need(rest, here.given(fact))
            case Split(condition, yes, no):
                then = self.need(yes, here.given(condition))
                return ite(condition, then, self.need(no, here.given(negation(condition))))
            case Dead(reason, _, exception):
                if reason != "raises" or exception not in self.allowed:
                    self.obligations.append(Obligation("safety", here, lift(-1), script))
                return ZERO
            case Question():
                return self._question(script, here)
            case Each(cost, outcomes):
                return self._price(cost) + total(self.need(o, here) for o in outcomes) * Fraction(
                    1, len(outcomes)
                )
            case Sample(rest=Lookup() as lookup):
                return self._price(script.cost) + self._lookup(script, lookup, here)
            case Sample(rest=Picked() as picked):
                return self._price(script.cost) + self._pick(script, picked, here)
            case Sample(rest=Ranked() as ranked):
                return self._price(script.cost) + self._rank(script, ranked, here)
            case Relied():
                return self._relied(script, here)
            case Shuffled():
                return self._shuffle(script, here)
            case Ghost():
                return self._ghost(script, here)
            case Sample():
                return self._price(script.cost) + self._sample(script, here)
            case Name(symbol, rest, facts):
                need = self.need(rest, here.given(*facts))
                self.annotations[script] = (bound := self.cover(script, [need], symbol.number),)
                self._cost(here, bound - need, script, "name")
                return bound
            case Jump(target):
                mapping = script.mapping
                for fact in target.invariant:
                    self.obligations.append(
                        Obligation("safety", here, fact.substitute(mapping), script)
                    )
                return self.potential(target).substitute(mapping)
        return self._call(script, here)

    def _price(self, cost: Poly) -> Poly:
        return self.scale.in_units(cost) if self.scale and cost else cost

    def _cost(self, here: Context, goal: Poly, source: Cut | Script, tag: Hashable) -> None:
        self.obligations.append(Obligation("cost", here, goal, source, (source, tag)))

    def _question(self, question: Question, here: Context) -> Poly:
        needs = [self.need(each, here) for each in question.outcomes]
        if question.is_one_sided or not needs[1:]:
            return needs[0]
        self.annotations[question] = (bound := self.cover(question, needs, sys.maxsize),)
        for answer, need in enumerate(needs):
            self._cost(here, bound - need, question, answer)
        return bound

    def _sample(self, sample: Sample, here: Context) -> Poly:
        inside, k, outer = here.given(*sample.facts), sample.outcome, self._short
        count = int(sample.top.constant) + 1 if sample.top.is_constant else _MOST_SUMMED + 1
        self._short = {**outer, k: count} if count * prod(outer.values()) <= _MOST_SUMMED else {}
        need = self.need(sample.rest, inside)
        short, self._short = self._short, outer
        curved = [c for c in need.conditions if k in c.leaves and c.degree > 1]
        if curved and all(c.leaves <= short.keys() for c in curved):
            mean = total(_at(need, k, lift(i)) for i in range(count)) * Fraction(1, count)
            self.annotations[sample] = ()
            return mean
        return self._mean(sample, need, k, here, inside)

    def _mean(self, sample: Sample, need: Poly, k: Atom, here: Context, inside: Context) -> Poly:
        try:
            mean, primitive = average(need, k, sample.top, here.known)
        except NoPrimitiveError:
            mean, primitive = self.cover(sample, [need], k.number), ZERO
            self._cost(inside, mean - need, sample, "sample")
        else:
            step = _at(primitive, k, of_atom(k) + 1) - primitive
            self.obligations.append(Obligation("summation", inside, mean + step - need, sample))
        whole = _at(primitive, k, ZERO) - _at(primitive, k, sample.top + 1)
        self.obligations.append(Obligation("summation", here, whole, sample))
        self.annotations[sample] = mean, primitive
        return mean

    def _ghost(self, ghost: Ghost, here: Context) -> Poly:
        after = here.given(*ghost.facts)
        need = self.need(ghost.rest, after)
        is_covered = ghost.fresh or isinstance(ghost, Told)
        bound = self.cover(ghost, [need], ghost.symbol.number) if is_covered else need
        if bound != need:
            self.annotations[ghost] = (bound,)
            self._cost(after, bound - need, ghost, "name")
        return bound

    def _relied(self, call: Relied, here: Context) -> Poly:
        after = here.given(*call.facts)
        need = self.need(call.rest, after)
        self.annotations[call] = (reserve := self.cover(call, [need], call.symbol.number),)
        self.obligations.append(Obligation("safety", here, call.required, call))
        self._cost(here, reserve, call, "reserve")
        self._cost(after, reserve - need, call, "name")
        return reserve

    def _pick(self, sample: Sample, picked: Picked, here: Context) -> Poly:
        inside = here.given(*sample.facts, *picked.facts)
        base, slope = self._line(picked, picked.measure, sample.outcome.number, inside)
        return base + slope * picked.total * apply("Inv", sample.top + 1)

    def _shuffle(self, shuffled: Shuffled, here: Context) -> Poly:
        first = shuffled.symbol.number
        base, slope = self._line(shuffled, symbol(first + 1), first, here.given(*shuffled.facts))
        self._cost(here, slope, shuffled, "sign")
        return base + slope * shuffled.mean

    def _line(self, step: Ghost, measure: Poly, first: int, inside: Context) -> tuple[Poly, Poly]:
        """The base and the slope of a line above the need, taken through the measures 0 and 1."""
        need, (x,) = self.need(step.rest, inside), measure.atoms
        base, one = (
            self.cover((step, n), [settled(_at(need, x, lift(n)), inside.known)], first)
            for n in (0, 1)
        )
        self._cost(inside, base + (one - base) * measure - need, step, "name")
        self.annotations[step] = base, one - base
        return base, one - base

    def _rank(self, sample: Sample, ranked: Ranked, here: Context) -> Poly:
        inside, top, below = here.given(*ranked.facts), sample.top, ranked.symbol
        need, above = self.need(ranked.rest, inside), symbol_atom(below.number + 1)
        bound, b, a = self.cover(ranked, [need], above.number + 1), of_atom(below), of_atom(above)
        self.annotations[ranked] = (bound,)
        self._cost(inside, bound - need, ranked, "name")
        for side in (below, above):
            more = _at(bound, side, of_atom(side) + 1) - bound
            self._cost(here.given(b, a, top - b - a - 1), more, ranked, side)
        return self._mean(sample, _at(bound, above, top - b), below, here, here.given(b, top - b))

    def _lookup(self, sample: Sample, lookup: Lookup, here: Context) -> Poly:
        inside, first = here.given(*sample.facts), sample.outcome.number
        any_, missed = (self.need(each, inside) for each in lookup.outcomes)
        usual, absent = self.cover(sample, [any_], first), self.cover(lookup, [missed], first)
        self._cost(inside, usual - any_, lookup, False)
        self._cost(inside, absent - missed, lookup, True)
        self._cost(here, usual - absent, lookup, "gap")
        self.annotations[sample] = lookup.offset, lookup.size, usual, absent
        return absent + (usual - absent) * lookup.size * apply("Inv", sample.top + 1)

    def _call(self, call: Call, here: Context) -> Poly:
        need = self.need(call.entry, here)
        shortfalls, places = list[Poly](), list[int]()
        for exit, rest in call.returns.items():
            after = here.given(*call.facts(exit))
            refund = self.potential(exit).substitute(call.mapping(exit))
            shortfalls.append(self.need(rest, after) - refund)
            places.append(len(self.obligations))
            self._cost(after, ZERO, call, exit)
        needs = [
            s.substitute(call.determined(e)) for s, e in zip(shortfalls, call.returns, strict=True)
        ]
        self.annotations[call] = (reserve := self.cover(call, needs, call.first_fresh),)
        for shortfall, i in zip(shortfalls, places, strict=True):
            self.obligations[i] = self.obligations[i]._replace(goal=reserve - shortfall)
        self._cost(here, reserve, call, "reserve")
        return need + reserve


def _at(primitive: Poly, k: Atom, value: Poly) -> Poly:
    return primitive.substitute({k: value})
