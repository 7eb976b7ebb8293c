from random import random as uniform01

from tachis_py import tick


def external_merge(records: list[int]) -> int:
    n = len(records)
    if n == 0:
        raise ValueError("nothing to sort")
    run_length = 1
    redone = 0
    while run_length < n:
        tick(n)
        checksum_ok = uniform01() < 0.9
        if not checksum_ok:
            redone += 1
            continue
        run_length <<= 1
    return redone
