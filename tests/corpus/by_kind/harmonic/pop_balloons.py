import random

from tachis_py import tick


def pop_balloons(n):
    if n < 1:
        raise ValueError("need at least one balloon")
    left = set(range(n))
    while left:
        left.discard(random.randrange(n))
        tick(1)
