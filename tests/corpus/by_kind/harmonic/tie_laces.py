import random as rng

from tachis_py import tick


def tie_laces(laces):
    """Tie free ends together at random; each closed loop is paid for."""
    assert laces >= 1
    loops = 0
    ends = 2 * laces
    while ends > 0:
        if rng.randrange(ends) < 2:
            loops += 1
            tick(5)
        ends -= 2
    return loops
