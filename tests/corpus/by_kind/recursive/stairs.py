import random as r

from tachis_py import tick


def stairs(n):
    if n <= 0:
        return 0
    tick(1)
    if r.random() < 0.25:
        return 1 + stairs(n - 3)
    return 1 + stairs(n - 1)
