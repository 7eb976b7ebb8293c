from random import choice

from tachis_py import tick

FACES = (1, 2, 3, 4, 5, 6)


def ludo(goal):
    square = 0
    started = False
    while square < goal:
        tick(1)
        roll = choice(FACES)
        if not started:
            started = roll == 6
            continue
        square += roll
