from random import randint

from tachis_py import tick


def merge_passes(n):
    assert n >= 1
    width = 1
    while width < n:
        for _ in range(n):
            tick(randint(1, 2))
        width *= 2
