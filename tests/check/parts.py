"""Functions whose claims the search proves, and callers that it cannot prove from their code."""

import random

from tachis_py import harmonic, log2, spec, tick


@spec(
    cost=lambda low, high: 2 * (high - low),
    requires=lambda low, high: low <= high,
    ensures=lambda high, result: result == high,
)
def climb(low: int, high: int) -> int:
    while low < high:
        tick(1)
        low += random.getrandbits(1)
    return low


@spec(cost=2)
def toss() -> None:
    tick(1)
    if random.getrandbits(1):
        toss()


@spec(cost=lambda n: 2 * n + 2, requires=lambda n: n >= 0)
def checked_climb(n: int) -> None:
    top = climb(0, n)
    toss()
    tick(top ^ n)


@spec(cost=lambda n: n * harmonic(n), requires=lambda n: n >= 1)
def collect(n: int) -> None:
    seen = [False] * n
    left = n
    while left:
        tick(1)
        i = random.randrange(n)
        if not seen[i]:
            seen[i] = True
            left -= 1


@spec(cost=lambda n: log2(n) + 1, requires=lambda n: n >= 1)
def halve(n: int) -> None:
    while n > 0:
        tick(1)
        n //= 2


@spec(
    cost=lambda n, m, k: k * (n * harmonic(n) + m * harmonic(m) + log2(n) + 1),
    requires=lambda n, m, k: n >= 1 and m >= 1 and k >= 0,
)
def albums(n: int, m: int, k: int) -> None:
    for _ in range(k):
        collect(n)
        halve(n)
        collect(m)
