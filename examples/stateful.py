"""Claims about lists, closures and higher-order code, proved in `stateful_proofs/`."""

import random
from collections.abc import Callable

from tachis_py import factorial, harmonic, log2, spec, tick


@spec(cost=lambda n: n * harmonic(n), requires=lambda n: n >= 1, model="draws")
def collect_coupons(n: int) -> None:
    seen = [False] * n
    missing = n
    while missing > 0:
        k = random.randrange(n)
        if not seen[k]:
            seen[k] = True
            missing -= 1


@spec(
    cost=lambda items: log2(factorial(len(items))),
    ensures=lambda items, result: sorted(result) == sorted(items),
    model="entropy",
)
def shuffled(items: list[int]) -> list[int]:
    out = list(items)
    for i in range(len(out) - 1, 0, -1):
        j = random.randint(0, i)
        out[i], out[j] = out[j], out[i]
    return out


def _repeat(times: int, action: Callable[[], None]) -> None:
    for _ in range(times):
        action()


@spec(cost=lambda n, m: n + m, requires=lambda n, m: n >= 0 and m >= 0)
def amortized(n: int, m: int) -> None:
    def op() -> None:
        nonlocal n
        if random.randint(0, 1):
            tick(n)
        else:
            n = 0
        n += 1

    _repeat(m, op)


def _less(a: int, b: int) -> bool:
    tick(1)
    return a < b


@spec(
    cost=lambda items: 2 * (len(items) + 1) * harmonic(len(items)) - 4 * len(items),
    requires=lambda items: len(set(items)) == len(items),
    ensures=lambda items, result: result == sorted(items),
)
def quicksort(items: list[int]) -> list[int]:
    if not items:
        return []
    i = random.randrange(len(items))
    pivot = items[i]
    low, high = [], []
    for x in items[:i] + items[i + 1 :]:
        if _less(x, pivot):
            low.append(x)
        else:
            high.append(x)
    return quicksort(low) + [pivot] + quicksort(high)


def _make_sampler() -> Callable[[], int]:
    batch, left = 0, 0

    def draw() -> int:
        nonlocal batch, left
        if left == 0:
            batch = random.getrandbits(8)
            while batch >= 243:
                batch = random.getrandbits(8)
            left = 5
        left -= 1
        batch, digit = divmod(batch, 3)
        return digit

    return draw


@spec(cost=lambda n: (n + 4) * 256 * 8 / (243 * 5), requires=lambda n: n >= 0, model="entropy")
def batched_trits(n: int) -> int:
    draw = _make_sampler()
    total = 0
    for _ in range(n):
        total += draw()
    return total
