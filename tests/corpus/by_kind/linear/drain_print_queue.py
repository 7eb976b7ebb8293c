import random
from collections import deque

from tachis_py import tick


def drain_print_queue(jobs: list[int]) -> list[int]:
    waiting = deque(jobs)
    printed = []
    while waiting:
        job = waiting.popleft()
        tick(2)
        jammed = random.uniform(0, 1) < 0.2
        if jammed:
            tick(1)
            waiting.append(job)
        else:
            printed.append(job)
    return printed
