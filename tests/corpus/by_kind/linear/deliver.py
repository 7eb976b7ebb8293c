import random

from tachis_py import tick


def deliver(messages):
    lost = 0
    for _ in range(messages):
        for attempt in range(3):
            tick(2**attempt)
            if random.random() < 0.7:
                break
        else:
            lost += 1
    return lost
