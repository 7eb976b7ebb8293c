from random import getrandbits as bits

from tachis_py import tick


def drift_penalty(steps):
    offset = 0
    for _ in range(steps):
        offset += 2 * bits(1) - 1
        tick(offset * offset)
    return offset
