from random import random as uniform01

from tachis_py import tick


def rescue(boats):
    saved = 0
    for _ in range(boats):
        aboard = 0
        while aboard < 3 and uniform01() < 0.75:
            aboard += 1
        saved += aboard
        tick(2 + aboard**2)
    return saved
