import random

from tachis_py import tick


def recruit(needed, rate):
    assert needed >= 0 and 0 < rate <= 1
    signed = 0
    while signed < needed:
        tick(1)
        if random.random() < rate:
            tick(3)
            signed += 1
