"""Claims of the exact cost. Those named `wrong` are false."""

import random
from collections import Counter, deque
from enum import Enum, auto

from tachis_py import spec, tick

ODDS = [0.65, 0.25, 0.1]


@spec(cost=lambda days: 2.15 * days, requires=lambda days: days >= 0)
def weather(days: int):
    for _ in range(days):
        match random.choices(["sun", "rain", "snow"], ODDS)[0]:
            case "sun":
                tick(1)
            case "rain":
                tick(2)
            case _:
                tick(10)


@spec(cost=lambda p: p, requires=lambda p: 0 <= p <= 1)
def coin(p):
    tick(random.choices([0, 1], weights=[1 - p, p])[0])


@spec(cost=lambda jobs: 3 * len(jobs))
def round_robin(jobs):
    ready = deque(jobs)
    while ready:
        job = ready.popleft()
        tick(1)
        if random.randrange(3):
            ready.append(job)


@spec(cost=lambda n: n * (n + 1), requires=lambda n: n >= 0)
def farewells(n: int):
    members = set(range(n))
    while members:
        for _ in members:
            tick(1)
        if random.getrandbits(1):
            members.pop()


@spec(cost=lambda n: n, requires=lambda n: n >= 0, model="draws")
def histogram(n: int):
    counts = Counter()
    for _ in range(n):
        counts[random.randrange(6)] += 1
    return counts


class Phase(Enum):
    IDLE = auto()
    BUSY = auto()
    DONE = auto()


@spec(cost=8)
def machine():
    phase = Phase.IDLE
    while phase is not Phase.DONE:
        tick(phase.value)
        match phase:
            case Phase.IDLE:
                phase = Phase.BUSY
            case Phase.BUSY:
                phase = random.choice(list(Phase))
    return phase


@spec(cost=0.74)
def wrong_weights():
    tick(random.choices([0, 1], cum_weights=[0.25, 1])[0])
