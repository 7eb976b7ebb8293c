import random

from tachis_py import tick


def taxi(x, y):
    assert x >= 0 and y >= 0
    while x > 0 or y > 0:
        tick(1)
        red = random.random() < 0.4
        if red:
            pass
        elif x > y:
            x -= 1
        else:
            y -= 1
