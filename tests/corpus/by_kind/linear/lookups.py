import random as rnd

from tachis_py import tick

MISS_PENALTY = 12


def lookups(keys):
    misses = 0
    for _key in keys:
        hit = rnd.random() < 0.85
        tick(1 if hit else MISS_PENALTY)
        misses += not hit
    return misses
