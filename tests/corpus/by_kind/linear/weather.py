import random

from tachis_py import tick


def weather(days):
    if days < 0:
        raise ValueError("days must not be negative")
    raining = False
    for _ in range(days):
        if raining:
            tick(4)
            raining = random.random() < 0.5
        else:
            tick(1)
            raining = random.random() < 0.25
