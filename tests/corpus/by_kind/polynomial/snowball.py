from random import randint

from tachis_py import tick


def snowball(days):
    size = 0
    day = 0
    while day < days:
        size += randint(0, 3)
        tick(size)
        day += 1
    return size
