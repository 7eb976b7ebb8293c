from random import getrandbits as bits

from tachis_py import tick


def chocolate(rows, cols):
    assert rows >= 0 and cols >= 0
    while rows > 0 and cols > 0:
        if bits(1):
            rows -= 1
            tick(cols)
        else:
            cols -= 1
            tick(rows)
        tick(bits(1))
