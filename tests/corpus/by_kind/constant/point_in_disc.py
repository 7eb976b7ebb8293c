import random

from tachis_py import tick


def point_in_disc():
    while True:
        x, y = random.randint(-3, 3), random.randint(-3, 3)
        tick(2)
        if x * x + y * y <= 9:
            return x, y
