from random import randint, random

from tachis_py import tick


def daily_standups(backlog: list[int], days: int) -> int:
    assert days >= 0
    closed = 0
    for day in range(days):
        backlog.extend([day] * randint(1, 3))
        if random() >= 0.5:
            backlog.pop(0)
            closed += 1
        tick(len(backlog))  # every open ticket is read out
    return closed
