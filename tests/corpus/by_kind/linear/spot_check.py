from random import randrange as below

from tachis_py import tick


def spot_check(parts):
    for i in range(len(parts)):
        tick(2)
        if below(20) == 0:
            return i
    return -1
