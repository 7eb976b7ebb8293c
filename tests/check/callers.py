"""Callers of functions whose cost the search cannot bound. `test_callers.py` has their proofs."""

import random

from tachis_py import harmonic, spec, tick


@spec(cost=1, ensures=lambda result: 0 <= result <= 1)
def settle() -> int:
    """The loop ends at once, which takes more of XOR than the search knows."""
    k = random.randrange(1000)
    while k ^ k:
        tick(1)
    tick(1)
    return 1


@spec(cost=lambda n: 2 * n, requires=lambda n: n >= 0)
def settle_often(n: int) -> None:
    for _ in range(n):
        tick(settle())


@spec(cost=lambda n: n * harmonic(n), requires=lambda n: n >= 1)
def album(n: int) -> None:
    while n ^ n:
        tick(1)


@spec(cost=lambda n, m: m * n * harmonic(n), requires=lambda n, m: n >= 1 and m >= 0)
def albums(n: int, m: int) -> None:
    for _ in range(m):
        album(n)


@spec(cost=lambda n: n * harmonic(n), requires=lambda n: n >= 0)
def outside_requires(n: int) -> None:
    album(n)
