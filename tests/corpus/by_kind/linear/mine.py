from random import randint

from tachis_py import tick


def mine(ore, fuel):
    """Dig until the seam or the fuel is gone."""
    for _ in range(fuel):
        if ore <= 0:
            break
        tick(3)
        ore -= randint(0, 4)
    return ore
