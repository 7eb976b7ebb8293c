import random

from tachis_py import tick


def snail(depth):
    height = 0
    while True:
        tick(1)
        height += random.randint(2, 6)
        if height >= depth:
            return height
        height -= random.randint(0, 3)
