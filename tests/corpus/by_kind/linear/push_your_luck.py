from random import randint as roll

from tachis_py import tick


def push_your_luck(turns):
    score = 0
    while turns > 0:
        turns -= 1
        while (face := roll(1, 6)) != 1:
            tick(face)
            score += face
    return score
