from random import randint, random

from tachis_py import tick


def flaky_bisect(lo, hi):
    if hi <= lo:
        raise ValueError("empty range")
    while hi - lo > 1:
        tick(1)
        if random() < 0.2:
            continue
        mid = (lo + hi) // 2
        if randint(0, 1):
            lo = mid
        else:
            hi = mid
    return lo
