import random

from tachis_py import tick


def stand_up_and_flip(audience: int) -> int:
    """Everyone standing flips a coin and sits on tails, until nobody stands."""
    assert audience >= 1
    standing, rounds = audience, 0
    while standing:
        tick(1)
        standing = sum(random.getrandbits(1) for _ in range(standing))
        rounds += 1
    return rounds
