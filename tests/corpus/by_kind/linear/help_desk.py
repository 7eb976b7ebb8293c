import random
from random import choice

from tachis_py import tick


def help_desk(waiting: int, minutes_open: int) -> int:
    assert waiting >= 0
    assert minutes_open >= 0
    clock = 0
    while clock < minutes_open or waiting:
        if clock < minutes_open:
            waiting += choice([0, 0, 1, 2])
        if waiting:
            tick(1)
            solved = random.random() < 0.5
            waiting -= solved
        clock += 1
    return clock - minutes_open
