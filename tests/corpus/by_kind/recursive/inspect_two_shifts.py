import random
from random import randrange

from tachis_py import tick


def _count_defects(units):
    defects = 0
    for _ in range(units):
        tick(1)
        if random.random() < 0.125:
            defects += 1
    return defects


def inspect_two_shifts(day: int, night: int) -> None:
    assert day >= 0 and night >= 0
    to_repair = _count_defects(day) + _count_defects(night)
    while to_repair:
        tick(4)
        if randrange(3):
            to_repair -= 1
