from random import randrange

from tachis_py import tick


def probe(size, used):
    assert 0 <= used < size
    slot = randrange(size)
    tick(1)
    while slot < used:
        slot = randrange(size)
        tick(1)
    return slot
