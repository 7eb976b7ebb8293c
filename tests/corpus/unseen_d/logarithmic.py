"""Programs whose expected cost involves harmonic numbers, logarithms or ratios."""

import random
import secrets
from random import randint

from tachis_py import tick


def visit_every_shard(shards: int) -> None:
    assert shards > 0
    visited = set()
    while len(visited) < shards:
        tick(1)
        visited.add(secrets.randbelow(shards))


def seat_customers(customers: list[int]) -> list[int]:
    """Each customer joins an earlier one or, failing that, opens a table."""
    hosts = []
    for seated, customer in enumerate(customers):
        if randint(0, seated) == seated:
            tick(3)
            hosts.append(customer)
    return hosts


def bisect_with_flaky_builds(good, bad):
    if good >= bad:
        raise ValueError("the good commit must come first")
    while bad - good > 1:
        middle = (good + bad) // 2
        tick(1)
        if random.random() < 0.2:
            continue  # the build broke, so try again
        if random.getrandbits(1):
            good = middle
        else:
            bad = middle
    return bad


def merge_passes(n: int) -> None:
    assert n >= 1
    width = 1
    while width < n:
        tick(n)
        if random.randrange(4) != 0:
            width <<= 1


def mine_blocks(blocks: int, p: float) -> int:
    assert blocks >= 0
    assert 0 < p <= 1
    nonce = 0
    for _ in range(blocks):
        while True:
            nonce += 1
            tick(1)
            if random.random() < p:
                break
        tick(2)
    return nonce


def elect_leader(candidates):
    assert candidates >= 1
    rounds = 0
    while candidates > 1:
        tick(2)
        rounds += 1
        # Everyone ranked above a randomly chosen candidate withdraws.
        candidates = randint(1, candidates)
    return rounds
