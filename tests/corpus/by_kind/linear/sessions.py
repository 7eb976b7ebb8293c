import random

from tachis_py import tick


def sessions(users):
    active = {}
    for uid in range(users):
        active[uid] = 0
        tick(1)
        if random.random() < 0.25:
            del active[uid]
    for _uid in active:
        tick(4)
