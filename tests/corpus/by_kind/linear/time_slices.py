from collections import deque
from random import randint
from random import random as uniform01

from tachis_py import tick


def time_slices(jobs):
    ready = deque(jobs)
    while ready:
        job = ready.popleft()
        tick(randint(1, 4))
        finished = uniform01() < 0.4
        if not finished:
            ready.append(job)
