from random import random

from tachis_py import tick


def thin(xs):
    if not xs:
        return []
    tick(1)
    rest = thin(xs[1:])
    if random() < 0.3:
        tick(4)
        return [xs[0]] + rest
    return rest
