import random as rand

from tachis_py import tick


def crop(w, h):
    assert w >= 1 and h >= 1
    cw, ch = rand.randint(1, w), rand.randint(1, h)
    for _y in range(ch):
        for _x in range(cw):
            tick(1)
    return cw, ch
