import random as r

from tachis_py import tick


def snap(length):
    assert length >= 1
    if length == 1:
        return
    tick(2)
    cut = r.randint(1, length - 1)
    snap(cut)
    snap(length - cut)
