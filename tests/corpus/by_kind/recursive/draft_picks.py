import random
from random import randrange as below

from tachis_py import tick


def draft_picks(pool: list[int]) -> list[int]:
    """Pick until the pool is empty; the scouts look over everyone left before each pick."""
    if len(pool) == 0:
        return []
    best = 0
    for i in range(len(pool)):
        tick(random.choice((1, 1, 4)))
        if pool[i] > pool[best]:
            best = i
    if below(4) == 0:  # the owner overrules them
        best = below(len(pool))
    return [pool[best]] + draft_picks(pool[:best] + pool[best + 1 :])
