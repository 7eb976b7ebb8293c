"""Harmonic numbers, logarithms, n log n and ratios."""

import random as rng
from random import randint

from tachis_py import tick


def tie_laces(laces):
    """Tie free ends together at random; each closed loop is paid for."""
    assert laces >= 1
    loops = 0
    ends = 2 * laces
    while ends > 0:
        if rng.randrange(ends) < 2:
            loops += 1
            tick(5)
        ends -= 2
    return loops


def rumour(people):
    if people < 2:
        raise ValueError("nobody to tell")
    informed = 1
    while informed < people:
        caller, callee = randint(1, people), randint(1, people)
        tick(1)
        if caller <= informed < callee:
            informed += 1


def blinded_power(base, exponent):
    assert exponent >= 1
    result = 1
    while exponent:
        exponent, bit = divmod(exponent, 2)
        for _ in range(randint(1, 3)):
            tick(1)
        if bit:
            result = result * base % 1009
        base = base * base % 1009
    return result


def _locate(size):
    while size > 0:
        tick(randint(1, 3))
        size >>= 1


def build_index(words):
    assert len(words) >= 1
    index = []
    for word in words:
        _locate(len(index))
        index.append(word)
    return index


def fish(trout, carp, dinner):
    assert trout >= 1 and carp >= 0 and dinner >= 0
    for _ in range(dinner):
        caught = False
        while not caught:
            tick(2)
            caught = randint(1, trout + carp) <= trout


def handovers(nodes, p):
    if nodes < 0 or not 0 < p <= 1:
        raise ValueError("bad arguments")
    rounds = 0
    while nodes > 0:
        rounds += 1
        if rng.randrange(nodes) == 0:
            tick(1)
            while not rng.random() < p:
                tick(1)
        nodes -= 1
    return rounds
