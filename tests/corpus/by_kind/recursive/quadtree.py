from random import randrange

from tachis_py import tick


def quadtree():
    if randrange(8) != 0:
        tick(1)
        return 1
    tick(4)
    return sum(quadtree() for _ in range(4))
