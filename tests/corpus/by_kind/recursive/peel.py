import random as r

from tachis_py import tick


def _sweep(width):
    for _ in range(width):
        if r.getrandbits(1):
            tick(3)


def peel(layers):
    if layers > 0:
        _sweep(layers)
        peel(layers - 1)
