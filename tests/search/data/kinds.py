"""Functions without annotations whose exact expected cost is known in closed form."""

import random

from tachis_py import tick


def collect_upwards(n):
    have = 0
    while have < n:
        tick(1)
        if random.randrange(n) >= have:
            have += 1


def records(n):
    for i in range(n):
        if random.randint(0, i) == 0:
            tick(1)


def failures(p: float):
    assert 0 <= p < 1
    while random.random() < p:
        tick(1)


def resend_each(n, p: float):
    assert 0 < p <= 1
    for _ in range(n):
        tick(1)
        while random.random() >= p:
            tick(1)


def random_walk_on_a_ring():
    position = 1
    while position != 0:
        tick(1)
        position = (position + random.choice([-1, 1])) % 7


def sampled_pairs(items):
    for i in range(len(items)):
        for _ in range(i + 1, len(items)):
            if random.getrandbits(1):
                tick(1)


def filter_then_pay(items):
    kept = [item for item in items if random.random() < 0.25]
    for _ in kept:
        tick(2)


def sum_of_squares(n):
    for i in range(n):
        tick(i * i)


def _dice(count):
    return sum(random.randint(1, 6) for _ in range(count))


def pay_for_dice(count):
    tick(_dice(count))


def unguarded_draw(n):
    tick(random.randrange(n))


def worse_side(n):
    while n > 1:
        tick(n)
        k = random.randrange(n)
        n = max(k, n - 1 - k)


def every_fifth(n):
    for i in range(n):
        if i % 5 == 0:
            tick(random.randint(1, 9))


def biased_ruin(x):
    assert 0 <= x <= 3
    while 0 < x < 3:
        tick(1)
        x += 1 if random.random() < 0.75 else -1


def halves(lo, hi):
    if hi - lo > 1:
        tick(hi - lo)
        halves(lo, (lo + hi) // 2)
        halves((lo + hi) // 2, hi)
