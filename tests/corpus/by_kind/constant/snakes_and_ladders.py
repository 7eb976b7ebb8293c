from random import choice

from tachis_py import tick

JUMPS = {3: 11, 6: 14, 13: 4, 18: 8}
LAST_SQUARE = 20


def snakes_and_ladders():
    square = 0
    while square != LAST_SQUARE:
        tick(1)
        target = square + choice(range(1, 7))
        if target <= LAST_SQUARE:
            square = JUMPS.get(target, target)
