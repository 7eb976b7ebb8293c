import random

from tachis_py import tick


def eliminate(n):
    for pivot in range(n):
        for _row in range(pivot + 1, n):
            already_zero = random.random() < 0.25
            if not already_zero:
                tick(n - pivot)
