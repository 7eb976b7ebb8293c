"""Expected costs with logarithms, harmonic numbers or ratios."""

import random

from tachis_py import tick


def grow_window(target):
    assert target >= 1
    window = 1
    while window < target:
        acked = random.random() < 0.75
        tick(2 if acked else 5)
        if acked:
            window <<= 1
    return window


def restaurant(guests):
    tables = []
    for i, guest in enumerate(guests):
        if random.randint(0, i) == i:
            tables.append(guest)
    for _ in tables:
        tick(4)
    return tables


def pop_balloons(n):
    if n < 1:
        raise ValueError("need at least one balloon")
    left = set(range(n))
    while left:
        left.discard(random.randrange(n))
        tick(1)


def noisy_sort(n):
    if n <= 1:
        return
    half = n // 2
    noisy_sort(half)
    noisy_sort(n - half)
    tick(n)
    while random.randrange(3) == 0:
        tick(n)


def recruit(needed, rate):
    assert needed >= 0 and 0 < rate <= 1
    signed = 0
    while signed < needed:
        tick(1)
        if random.random() < rate:
            tick(3)
            signed += 1


def _sift(index):
    while index > 1:
        if random.getrandbits(1):
            tick(2)
        index //= 2


def heap_updates(size, updates):
    assert size >= 1 and updates >= 0
    for _ in range(updates):
        _sift(size)
