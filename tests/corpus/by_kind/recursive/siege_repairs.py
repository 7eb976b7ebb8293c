import random

from tachis_py import tick


def _exploding(sides=6):
    face = random.randint(1, sides)
    return face + _exploding(sides) if face == sides else face


def siege_repairs(volleys):
    worst = 0
    for _ in range(volleys):
        broken = _exploding() + _exploding(sides=4)
        worst = max(worst, broken)
        for _brick in range(broken):
            tick(1)
    return worst
