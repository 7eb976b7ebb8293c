import random

from tachis_py import tick


def _sift(index):
    while index > 1:
        if random.getrandbits(1):
            tick(2)
        index //= 2


def heap_updates(size, updates):
    assert size >= 1 and updates >= 0
    for _ in range(updates):
        _sift(size)
