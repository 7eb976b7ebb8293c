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


def collect_some(n, k):
    assert 0 <= k <= n
    got = 0
    while got < k:
        tick(1)
        if random.randrange(n) >= got:
            got += 1


def new_tables(n, alpha):
    assert n >= 0 and alpha >= 1
    for i in range(n):
        if random.randrange(i + alpha) < alpha:
            tick(1)


def descend_from_each(n):
    assert n >= 0
    for m in range(1, n + 1):
        while m > 0:
            m = random.randrange(m)
            tick(1)


def sort_range(lo, hi):
    if hi - lo > 1:
        pivot = random.randrange(lo, hi)
        for _ in range(lo + 1, hi):
            tick(1)
        sort_range(lo, pivot)
        sort_range(pivot + 1, hi)


def sort_slices(xs):
    if len(xs) <= 1:
        return xs
    k = random.randrange(len(xs))
    tick(len(xs) - 1)
    return sort_slices(xs[:k]) + xs[k : k + 1] + sort_slices(xs[k + 1 :])


def both_succeed(p, q):
    assert 0 < p <= 1 and 0 < q <= 1
    tick(1)
    while not (random.random() < p and random.random() < q):
        tick(1)


def halve_by_chance(n, p):
    assert n >= 1 and 0 < p <= 1
    while n > 1:
        tick(1)
        if random.random() < p:
            n //= 2


def random_edges(n, p):
    for i in range(n):
        for _ in range(i):
            if random.random() < p:
                tick(1)


def for_each_bit(n):
    assert n >= 1
    for _ in range(n.bit_length()):
        tick(random.randint(1, 3))


def see_every_face():
    seen = set()
    while len(seen) < 6:
        seen.add(random.randint(1, 6))
        tick(1)


def collect_in_a_set(n):
    seen = set()
    while len(seen) < n:
        tick(1)
        seen.add(random.randrange(n))


def pick_distinct(n, k):
    assert 0 <= k <= n
    chosen = []
    while len(chosen) < k:
        tick(1)
        if (x := random.randint(1, n)) not in chosen:
            chosen.append(x)


def unused_number(taken, n):
    assert len(taken) < n
    tick(1)
    while random.randrange(n) in taken:
        tick(1)


def lottery():
    drawn = {}
    while len(drawn) != 6:
        tick(1)
        if (ball := random.randint(1, 49)) not in drawn:
            drawn[ball] = True


def count_the_missing(n):
    assert n >= 1
    seen, missing = set(), n
    while missing:
        tick(1)
        if (x := random.randrange(n)) not in seen:
            seen.add(x)
            missing -= 1


def succeed_by_percent(n, percent):
    assert n >= 0 and 1 <= percent <= 100
    while n:
        tick(1)
        if random.randint(1, 100) <= percent:
            n -= 1
