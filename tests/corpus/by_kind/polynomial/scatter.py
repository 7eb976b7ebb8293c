from random import randint

from tachis_py import tick


def scatter(items):
    out = []
    for x in items:
        pos = randint(0, len(out))
        tick(len(out) - pos)
        out.insert(pos, x)
    return out
