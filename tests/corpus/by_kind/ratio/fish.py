from random import randint

from tachis_py import tick


def fish(trout, carp, dinner):
    assert trout >= 1 and carp >= 0 and dinner >= 0
    for _ in range(dinner):
        caught = False
        while not caught:
            tick(2)
            caught = randint(1, trout + carp) <= trout
