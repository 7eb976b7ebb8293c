from random import random as uniform01

from tachis_py import tick


def grow_arena(needed: int) -> int:
    assert needed >= 1
    capacity = 1
    while capacity < needed:
        tick(1)
        under_pressure = uniform01() < 0.5
        capacity *= 2 if under_pressure else 4
    return capacity
