import random
from random import randrange

from tachis_py import tick


def _sink(depth):
    if depth == 0:
        return
    tick(1)
    _sink(depth - random.getrandbits(1))


def stack_plates(n):
    if n < 0:
        raise ValueError("negative count")
    if n:
        stack_plates(n - 1)
        _sink(randrange(n))
