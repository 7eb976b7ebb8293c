from random import random as uniform01

from tachis_py import tick


def rising_edge():
    prev, cur = 1, 1
    while (prev, cur) != (0, 1):
        prev, cur = cur, int(uniform01() < 0.2)
        tick(1)
