"""The paper's case studies as ordinary Python. `tachis check` proves each with no Coq written."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass

from tachis_py import factorial, harmonic, log2, size, spec, tick


@spec(cost=2)
def coin_toss() -> None:
    tick(1)
    if random.getrandbits(1):
        coin_toss()


@spec(requires=lambda n, m: n >= 0 and m >= 0, cost=lambda n, m: n + m)
def amortized(n: int, m: int) -> None:
    def operation() -> None:
        nonlocal n
        if random.getrandbits(1):
            tick(n)
        else:
            n = 0
        n += 1

    for _ in range(m):
        operation()


@spec(requires=lambda n: n >= 1, cost=lambda n: n * harmonic(n), model="draws")
def collect_coupons(n: int) -> None:
    owned = [False] * n
    while not all(owned):
        owned[random.randrange(n)] = True


@spec(cost=lambda items: log2(factorial(len(items))), model="entropy")
def fisher_yates(items: list[int]) -> None:
    for i in range(len(items) - 1, 0, -1):
        j = random.randint(0, i)
        items[i], items[j] = items[j], items[i]


def _batched_die() -> Callable[[], int]:
    batch = left = 0

    def roll() -> int:
        nonlocal batch, left
        if left == 0:
            batch = random.getrandbits(8)
            while batch >= 243:
                batch = random.getrandbits(8)
            left = 5
        left -= 1
        batch, digit = divmod(batch, 3)
        return digit

    return roll


@spec(requires=lambda n: n >= 0, cost=lambda n: (n + 4) * 256 * 8 / (243 * 5), model="entropy")
def roll_dice(n: int) -> None:
    roll = _batched_die()
    for _ in range(n):
        roll()


class HashSet:
    """For keys that are all new, so that under an ideal hash each has a random bucket."""

    def __init__(self, width: int) -> None:
        self.buckets: list[list[int]] = [[] for _ in range(width)]

    def insert(self, key: int) -> None:
        bucket = self.buckets[random.randrange(len(self.buckets))]
        tick(1)
        for other in bucket:
            tick(1)
            if other == key:
                return
        bucket.append(key)


@spec(
    requires=lambda width: width >= 1,
    cost=lambda keys, width: len(keys) * (1 + (len(keys) - 1) / (2 * width)),
)
def fill_hash_set(keys: list[int], width: int) -> HashSet:
    table = HashSet(width)
    for key in keys:
        table.insert(key)
    return table


@spec(cost=lambda items: 2 * (len(items) + 1) * harmonic(len(items)) - 4 * len(items))
def quicksort(items: list[int]) -> list[int]:
    if len(items) < 2:
        return items
    rest = items.copy()
    pivot = rest.pop(random.randrange(len(rest)))
    below, equal, above = [], [pivot], []
    for item in rest:
        tick(1)
        (below if item < pivot else above if item > pivot else equal).append(item)
    return quicksort(below) + equal + quicksort(above)


@dataclass
class Heap:
    key: int
    left: Heap | None = None
    right: Heap | None = None


@spec(cost=lambda a, b: log2(size(a) + 1) + log2(size(b) + 1))
def meld(a: Heap | None, b: Heap | None) -> Heap | None:
    if a is None or b is None:
        return a or b
    tick(1)
    if b.key < a.key:
        a, b = b, a
    if random.getrandbits(1):
        a.left = meld(a.left, b)
    else:
        a.right = meld(a.right, b)
    return a


@spec(cost=lambda heap: log2(size(heap) + 1) + 1)
def insert(heap: Heap | None, key: int) -> Heap | None:
    return meld(heap, Heap(key))


@spec(cost=lambda heap: 2 * log2(size(heap) + 1))
def remove_least(heap: Heap) -> Heap | None:
    return meld(heap.left, heap.right)


@spec(cost=lambda runs: 3 * sum(map(len, runs)) * log2(len(runs) + 1))
def kway_merge(runs: list[list[int]]) -> list[int]:
    """Each key in the heap is the least item that a run has left, and then where that is."""
    heap, merged = None, []
    for number, run in enumerate(runs):
        if run:
            heap = meld(heap, Heap((run[0], number, 0)))
    while heap:
        least, number, place = heap.key
        merged.append(least)
        heap = meld(heap.left, heap.right)
        if place + 1 < len(runs[number]):
            heap = meld(heap, Heap((runs[number][place + 1], number, place + 1)))
    return merged


@spec(cost=0.5)
def state_dependent() -> None:
    box = [0]
    if random.getrandbits(1):
        box[0] += 1
    tick(box[0])
