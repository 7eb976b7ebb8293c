"""Harmonic numbers, logarithms and ratios."""

from random import randint, random, randrange

from tachis_py import tick


def take_seats(seats):
    assert seats >= 1
    for taken in range(seats):
        while True:
            tick(1)
            if randrange(seats) >= taken:
                break


def flaky_bisect(lo, hi):
    if hi <= lo:
        raise ValueError("empty range")
    while hi - lo > 1:
        tick(1)
        if random() < 0.2:
            continue
        mid = (lo + hi) // 2
        if randint(0, 1):
            lo = mid
        else:
            hi = mid
    return lo


def auction(limit):
    assert limit >= 0
    bid = 0
    while bid < limit:
        bid = randint(bid + 1, limit)
        tick(3)
    return bid


def transmit(frames, loss):
    if not 0 <= loss < 1:
        raise ValueError("loss must be in [0, 1)")
    for _ in frames:
        tick(1)
        while random() < loss:
            tick(1)


def merge_passes(n):
    assert n >= 1
    width = 1
    while width < n:
        for _ in range(n):
            tick(randint(1, 2))
        width *= 2


def probe(size, used):
    assert 0 <= used < size
    slot = randrange(size)
    tick(1)
    while slot < used:
        slot = randrange(size)
        tick(1)
    return slot
