from random import randint

from tachis_py import tick


def auction(limit):
    assert limit >= 0
    bid = 0
    while bid < limit:
        bid = randint(bid + 1, limit)
        tick(3)
    return bid
