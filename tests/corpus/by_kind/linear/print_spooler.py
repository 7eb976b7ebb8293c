import random
from collections import deque

from tachis_py import tick


def print_spooler(jobs: list[int]) -> list[int]:
    waiting = deque(jobs)
    printed = []
    while waiting:
        job = waiting.popleft()
        tick(2)
        jammed = random.randrange(5) == 0
        if jammed:
            tick(6)  # open the tray and clear it
            waiting.append(job)
        else:
            printed.append(job)
    return printed
