"""Programs whose expected cost needs logarithms, harmonic numbers or ratios."""

import random
from dataclasses import dataclass
from random import random as uniform01

from tachis_py import tick


def _build() -> bool:
    tick(1)
    return random.randrange(3) != 0


def bisect_regression(good: int, bad: int) -> int:
    if bad <= good:
        raise ValueError("the bad revision must come after the good one")
    while bad - good > 1:
        middle = (good + bad) // 2
        while not _build():
            print("flaky build, trying again at", middle)
        if random.getrandbits(1):
            good = middle
        else:
            bad = middle
    return bad


def raffle_winners(tickets: int, prizes: int) -> list[int]:
    assert 0 <= prizes <= tickets
    winners = set()
    while len(winners) < prizes:
        tick(1)
        winners.add(random.randint(1, tickets))
    return sorted(winners)


def stand_up_and_flip(audience: int) -> int:
    """Everyone standing flips a coin and sits on tails, until nobody stands."""
    assert audience >= 1
    standing, rounds = audience, 0
    while standing:
        tick(1)
        standing = sum(random.getrandbits(1) for _ in range(standing))
        rounds += 1
    return rounds


def masked_power(base: int, exponent: int, modulus: int) -> int:
    assert exponent >= 1 and modulus >= 2
    noise = random.Random()
    result = 1
    while exponent:
        exponent, bit = divmod(exponent, 2)
        product = result * base % modulus
        result = product if bit else result
        base = base * base % modulus
        tick(2)
        if noise.randrange(4) == 0:
            tick(1)  # dummy multiplication
    return result


def external_merge(records: list[int]) -> int:
    n = len(records)
    if n == 0:
        raise ValueError("nothing to sort")
    run_length = 1
    redone = 0
    while run_length < n:
        tick(n)
        checksum_ok = uniform01() < 0.9
        if not checksum_ok:
            redone += 1
            continue
        run_length <<= 1
    return redone


@dataclass
class _Link:
    delivery: float
    lost: int = 0

    def transmit(self, size: int) -> bool:
        tick(size)
        if uniform01() < self.delivery:
            return True
        self.lost += 1
        return False


def stop_and_wait(frames: list[int], delivery: float) -> int:
    if not 0 < delivery <= 1:
        raise ValueError("delivery must be in (0, 1]")
    link = _Link(delivery)
    while not link.transmit(1):
        pass  # handshake
    for _ in frames:
        acked = False
        while not acked:
            acked = link.transmit(8)
    return link.lost


def spread_rumour(people):
    assert people >= 2
    informed = 1
    while informed < people:
        tick(1)
        caller = random.randrange(people)
        callee = random.randrange(people)
        if caller < informed <= callee:
            informed += 1
    return informed


def grow_arena(needed: int) -> int:
    assert needed >= 1
    capacity = 1
    while capacity < needed:
        tick(1)
        under_pressure = uniform01() < 0.5
        capacity *= 2 if under_pressure else 4
    return capacity
