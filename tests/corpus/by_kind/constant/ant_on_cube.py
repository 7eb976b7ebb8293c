from random import randrange

from tachis_py import tick


def ant_on_cube():
    corner = 0
    while corner != 7:
        corner ^= 1 << randrange(3)
        tick(1)
