import random as rnd
from random import randint

from tachis_py import tick


class _Tank:
    def __init__(self, level):
        self.level = level

    def pump(self, litres):
        tick(2)
        self.level += litres

    def leak(self):
        self.level -= 1


def fill_tank(start, capacity):
    tank = _Tank(start)
    while tank.level < capacity:
        tank.pump(randint(2, 5))
        if rnd.random() < 0.5:
            tank.leak()
    return tank.level
