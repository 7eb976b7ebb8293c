import random

from tachis_py import tick


def bubble_passes(xs):
    end = len(xs) - 1
    while end > 0:
        for i in range(end):
            tick(1)
            if random.randrange(3) == 0:
                xs[i], xs[i + 1] = xs[i + 1], xs[i]
                tick(3)
        end -= 1
