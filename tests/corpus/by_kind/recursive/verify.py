import random as r

from tachis_py import tick


def _verify(xs, i):
    if i >= len(xs):
        return True
    tick(1)
    if r.randrange(5) == 0:
        return _verify(xs, i)
    return _verify(xs, i + 1)


def verify(xs):
    tick(3)
    return _verify(xs, 0)
