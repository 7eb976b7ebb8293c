import itertools
from random import randint

from tachis_py import tick

_JUMPS = {3: 11, 6: 14, 13: 4, 17: 8, 19: 10}


def snakes_and_ladders():
    square = 0
    for turn in itertools.count(1):
        tick(1)
        landing = square + randint(1, 6)
        if landing == 20:
            return turn
        if landing < 20:
            square = _JUMPS.get(landing, landing)
