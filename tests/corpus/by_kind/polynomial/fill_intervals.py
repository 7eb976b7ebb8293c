import random as rand

from tachis_py import tick


def fill_intervals(n):
    for span in range(1, n + 1):
        for _left in range(n - span + 1):
            tick(rand.randint(0, 2 * span))
