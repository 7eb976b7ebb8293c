"""Recursion, calls, and costs that depend on what a callee returns."""

import random
from random import randrange

from tachis_py import tick


def quadtree():
    if randrange(8) != 0:
        tick(1)
        return 1
    tick(4)
    return sum(quadtree() for _ in range(4))


def climb(pitches):
    """A fall costs one pitch, which has to be climbed again."""
    if pitches <= 0:
        return
    tick(2)
    if random.random() < 0.2:
        climb(1)
        climb(1)
    climb(pitches - 1)


def align(i, j, score=0):
    if i <= 0 or j <= 0:
        return score
    tick(1)
    move = randrange(4)
    if move == 0:
        return align(i - 1, j, score - 1)
    if move == 1:
        return align(i, j - 2, score - 2)
    return align(i - 1, j - 1, score + 1)


def _tower(height=1):
    return _tower(height + 1) if randrange(4) == 0 else height


def _link(levels):
    if levels > 0:
        tick(3)
        _link(levels - 1)


def build_skiplist(keys):
    for _ in keys:
        tick(1)
        _link(_tower())


def _decay(atoms):
    left = 0
    for _ in range(atoms):
        tick(1)
        if random.random() < 0.75:
            left += 1
    return left


def half_life(atoms):
    assert atoms >= 0
    if atoms == 0:
        return 0
    return 1 + half_life(_decay(atoms))


def _sink(depth):
    if depth == 0:
        return
    tick(1)
    _sink(depth - random.getrandbits(1))


def stack_plates(n):
    if n < 0:
        raise ValueError("negative count")
    if n:
        stack_plates(n - 1)
        _sink(randrange(n))


def _order(limit):
    tick(1)
    wanted = random.randint(1, 5)
    return min(wanted, limit), wanted > 3


def sell_out(stock):
    if stock < 1:
        return []
    sold, express = _order(stock)
    if express:
        tick(2 * sold)
    return [sold] + sell_out(stock - sold)
