from random import randint

from tachis_py import tick

CHUTES = {3: 8, 6: 1, 10: 4}
LAST_SQUARE = 12


def chutes_and_ladders() -> None:
    square = 0
    while square != LAST_SQUARE:
        tick(1)
        target = square + randint(1, 4)
        if target > LAST_SQUARE:
            continue  # the last square takes an exact spin
        square = CHUTES.get(target, target)
