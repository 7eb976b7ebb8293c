"""What each argument asks of a point: `theories/sides/arguments.v`, in its order.

The measures may have unknowns. The obligations are then constraints of a linear program.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import TypeAlias

from tachis_py.search import evidence
from tachis_py.search.arithmetic.polynomial import ONE, ZERO, Poly, ite, lift, of_atom, total
from tachis_py.search.arithmetic.summation import NoPrimitiveError, average
from tachis_py.search.evidence import Averaged, Chord, Exponents, Measure, Ranking, Stopping
from tachis_py.search.facts.obligations import Context, Obligation
from tachis_py.search.sides.trees import Among, Leaf, Open, Point, Rounds, Test, Tree, worth

AtLeaf: TypeAlias = Callable[[Leaf], Poly]
# A term above some needs, with no symbol from a number on.
Cover: TypeAlias = Callable[[Sequence[Poly], int], Poly]

_PRECISION = 64  # bits


@dataclass
class Conditions:
    """Collects obligations. A note that `means` lacks is worked out, or else asked of `cover`."""

    cover: Cover | None = None
    obligations: list[Obligation] = field(default_factory=list)

    def need(self, here: Context, goal: Poly) -> None:
        if not goal.is_constant or goal.constant < 0:
            self.obligations.append(Obligation("cost", here, goal, None))

    def above(self, tree: Tree, value: AtLeaf, means: Measure) -> Poly:
        """A term that is at least the mean of `value`."""
        if isinstance(tree, Leaf):
            return value(tree)
        needs = [self.above(branch, value, means) for branch in tree.branches]
        if isinstance(tree, Test):
            return ite(tree.condition, *needs)
        if isinstance(tree, Among):
            return total(needs) * Fraction(1, len(needs) or 1)
        if tree.label not in means:
            self._note(tree, needs, means)
        if tree.draw:
            self._draw(tree, needs[0], means)
        for need in () if tree.draw else needs:
            self.need(tree.here, means[tree.label] - need)
        return means[tree.label]

    def _note(self, tree: Open, needs: list[Poly], means: Measure) -> None:
        if draw := tree.draw:
            try:
                found = average(needs[0], draw.outcome, draw.top, tree.here.known)
                means[tree.label], means[-tree.label] = found
                return
            except NoPrimitiveError:
                pass
        assert self.cover
        means[tree.label] = self.cover(needs, tree.first)

    def _draw(self, tree: Open, need: Poly, means: Measure) -> None:
        assert tree.draw
        if self.cover and -tree.label in means:
            return  # A primitive holds whatever the unknowns are.
        k, primitive = tree.draw.outcome, means.get(-tree.label, ZERO)
        share = primitive.substitute({k: of_atom(k) + 1}) - primitive
        self.need(tree.here.given(*tree.draw.facts), means[tree.label] + share - need)
        last = primitive.substitute({k: tree.draw.top + 1})
        self.need(tree.here, primitive.substitute({k: ZERO}) - last)

    def on_average(self, point: Point, means: Measure | None, value: AtLeaf, most: Poly) -> None:
        for leaf in point.leaves if means is None else ():
            self.need(leaf.here, most - value(leaf))
        if means is not None:
            self.need(point.here, most - self.above(point.tree, value, means))

    def signs(self, point: Point, measures: Sequence[Measure]) -> None:
        for measure in measures:
            self.need(point.here, worth(measure, point.takes))
        for leaf in point.leaves:
            for measure in measures:
                self.need(leaf.here, worth(measure, leaf.gives[1:]))

    def falls_by(self, point: Point, rank: Averaged, rate: Poly, fall: Poly) -> None:
        most = worth(rank.values, point.takes) - fall
        self.on_average(point, rank.means, unpaid(rank.values, rate), most)

    def one_falls(self, point: Point, ranking: Ranking) -> None:
        for rank, labels in ranking.ranks:
            self.falls_by(point, rank, ranking.rate, lift(point.label in labels))
            if point.label in labels:
                return
        self.need(point.here, -ONE)

    def earns(self, point: Point, low: Averaged, weight: int, least: Poly) -> None:
        self.on_average(point, low.means, forgone(low.values, weight), -least)

    def rises_by(self, point: Point, low: Measure, rise: Poly) -> None:
        most = rise + worth(low, point.takes)
        self.on_average(point, None, lambda leaf: worth(low, leaf.gives), most)

    def stops(self, point: Point, stopping: Stopping, weight: int) -> None:
        low, rise = stopping.low, stopping.rises.get(point.label, ZERO)
        self.need(point.here, rise)
        self.earns(point, low, weight, worth(low.values, point.takes))
        self.rises_by(point, low.values, rise)
        self.falls_by(point, stopping.payer, stopping.rate, rise)
        self.one_falls(point, stopping.ending)

    def wanders(self, point: Point, argument: evidence.Wandering) -> None:
        self.falls_by(point, argument.variant, ZERO, ZERO)
        rank = argument.rank
        self.on_average(
            point, rank.means, wandering(point, argument), worth(rank.values, point.takes) - 1
        )

    def shrinks(self, point: Point, exponents: Exponents, rate: Fraction, before: Poly) -> None:
        def factor(leaf: Leaf) -> Poly:
            chord = exponents.chords.get(leaf.label, Chord())
            return between(exp_roughly(chord.near), exp_roughly(chord.far), chord.share)

        for leaf in point.leaves:
            chord = exponents.chords.get(leaf.label, Chord())
            exponent = leaf.cost * rate + worth(exponents.height.values, leaf.gives) - before
            self.need(leaf.here, chord.share)
            self.need(leaf.here, 1 - chord.share)
            self.need(leaf.here, between(chord.near, chord.far, chord.share) - exponent)
        self.on_average(point, exponents.height.means, factor, ONE)

    def caps(self, point: Point, height: Measure, before: Poly) -> None:
        self.on_average(point, None, unpaid(height, -ONE), before)

    def argument(self, rounds: Rounds, argument: evidence.Argument, bound: Poly) -> None:
        """All of its obligations, but that the bound has a value."""
        signed, opening = _signed(argument), rounds.opening
        self.signs(opening, signed)
        match argument:
            case evidence.Stopped(stopping, least):
                self.need(opening.here, ite(least, least, 0) - bound)
                self.earns(opening, stopping.low, 1, least)
            case evidence.Unbounded(stopping):
                self.earns(opening, stopping.low, 0, bound)
            case evidence.Concentrated(exponents, rate, margin):
                self.shrinks(opening, exponents, rate, bound * rate - margin)
            case evidence.Capped(height):
                self.caps(opening, height, bound)
            case evidence.Repelled(exponents):
                self.shrinks(opening, exponents, Fraction(0), -bound)
        for point in rounds.points:
            self.signs(point, signed)
            self._later(point, argument)

    def _later(self, point: Point, argument: evidence.Argument) -> None:
        match argument:
            case evidence.Ranked(ranking):
                self.one_falls(point, ranking)
            case evidence.Wandering():
                self.wanders(point, argument)
            case evidence.Stopped(stopping) | evidence.Unbounded(stopping):
                self.stops(point, stopping, isinstance(argument, evidence.Stopped))
            case evidence.Concentrated(exponents) | evidence.Repelled(exponents):
                rate = getattr(argument, "rate", Fraction(0))
                self.shrinks(point, exponents, rate, worth(exponents.height.values, point.takes))
            case evidence.Capped(height):
                self.caps(point, height, worth(height, point.takes))


def _signed(argument: evidence.Argument) -> list[Measure]:
    match argument:
        case evidence.Ranked(ranking):
            return [rank.values for rank, _ in ranking.ranks]
        case evidence.Wandering(variant, rank):
            return [variant.values, rank.values]
        case evidence.Stopped(stopping) | evidence.Unbounded(stopping):
            return [stopping.payer.values, *_signed(evidence.Ranked(stopping.ending))]
        case evidence.Concentrated(exponents):
            return [exponents.height.values]
        case evidence.Capped(height):
            return [height]
    return []


def unpaid(measure: Measure, rate: Poly) -> AtLeaf:
    """The measure after a round, less what the round's cost pays for."""
    return lambda leaf: worth(measure, leaf.gives) - rate * leaf.cost


def forgone(low: Measure, weight: int) -> AtLeaf:
    """The negative of what a round earns, so that an upper bound on it is a lower one on that."""
    return lambda leaf: -(leaf.cost * weight + worth(low, leaf.gives))


def wandering(point: Point, argument: evidence.Wandering) -> AtLeaf:
    """The rank after a round, less what a fall of the variant pays for."""
    variant = argument.variant.values
    before = worth(variant, point.takes)

    def value(leaf: Leaf) -> Poly:
        falls = ite(before - worth(variant, leaf.gives) - 1, argument.odds, 0)
        return worth(argument.rank.values, leaf.gives) - falls

    return value


def between(near: Poly | Fraction, far: Poly | Fraction, share: Poly) -> Poly:
    return lift(near) + share * (lift(far) - near)


@cache
def exp_above(exponent: Fraction) -> Fraction:
    """As in `theories/sides/exponential.v`."""
    whole = 1024 * exponent.denominator
    power = ((whole << _PRECISION) - 1) // (whole - exponent.numerator) + 1
    for _ in range(10):
        power = ((power * power - 1) >> _PRECISION) + 1
    return Fraction(power, 1 << _PRECISION)


def exp_roughly(exponent: Fraction) -> Fraction:
    return Fraction(math.ceil(exp_above(exponent) * 2**20), 2**20)
