from random import getrandbits as bits

from tachis_py import tick


def stake_tax(chips, goal):
    assert 0 <= chips <= goal
    while chips not in (0, goal):
        tick(chips)
        if bits(1):
            chips += 1
        else:
            chips -= 1
    return chips == goal
