import random

from tachis_py import tick


def merge_passes(n: int) -> None:
    assert n >= 1
    width = 1
    while width < n:
        tick(n)
        if random.randrange(4) != 0:
            width <<= 1
