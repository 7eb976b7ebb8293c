from random import getrandbits

from tachis_py import tick


def best_of_five():
    home = away = 0
    while home < 3 and away < 3:
        tick(1)
        if getrandbits(1):
            home += 1
        else:
            away += 1
    return home, away
