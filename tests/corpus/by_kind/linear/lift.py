import random as rnd

from tachis_py import tick


def lift(floor: int, target: int):
    while floor != target:
        tick(1)
        if rnd.randrange(4) == 0:
            tick(5)
        elif floor < target:
            floor += 1
        else:
            floor -= 1
