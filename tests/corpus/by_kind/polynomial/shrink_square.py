import random

from tachis_py import tick


def shrink_square(side):
    while side > 0:
        tick(side * side)
        if random.random() < 0.6:
            side -= 1
