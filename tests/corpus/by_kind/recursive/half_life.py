import random

from tachis_py import tick


def _decay(atoms):
    left = 0
    for _ in range(atoms):
        tick(1)
        if random.random() < 0.75:
            left += 1
    return left


def half_life(atoms):
    assert atoms >= 0
    if atoms == 0:
        return 0
    return 1 + half_life(_decay(atoms))
