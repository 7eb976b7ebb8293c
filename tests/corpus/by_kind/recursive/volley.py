import random as r

from tachis_py import tick


def _exploding_die():
    roll = r.randint(1, 6)
    return roll + _exploding_die() if roll == 6 else roll


def volley(arrows):
    wounds = 0
    for _ in range(arrows):
        wounds += _exploding_die()
    while wounds > 0:
        tick(1)
        wounds -= 1
