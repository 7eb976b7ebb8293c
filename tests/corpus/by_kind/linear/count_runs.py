from random import randrange

from tachis_py import tick


def count_runs(n):
    runs, last = 0, None
    for _ in range(n):
        symbol = randrange(3)
        if symbol != last:
            runs += 1
            tick(2)
        last = symbol
    return runs
