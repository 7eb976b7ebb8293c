from random import choice

from tachis_py import tick


def squeeze(lo, hi):
    while hi - lo > 1:
        tick(1)
        dl, dh = choice([(1, 0), (0, 2), (1, 1), (0, 0)])
        lo, hi = lo + dl, hi - dh
    return lo
