"""Constant and piecewise linear expected costs."""

import random
from collections import deque
from random import randint, randrange
from random import random as uniform01

from tachis_py import tick

BEATS = {"rock": "scissors", "paper": "rock", "scissors": "paper"}
FREE_MINUTES = 60


def ant_on_cube():
    corner = 0
    while corner != 7:
        corner ^= 1 << randrange(3)
        tick(1)


def leave_jail():
    """Three chances at a double, then the fine."""
    turn = 1
    while turn <= 3:
        tick(2)
        if randint(1, 6) == randint(1, 6):
            return turn
        turn += 1
    tick(50)
    return turn


def rising_edge():
    prev, cur = 1, 1
    while (prev, cur) != (0, 1):
        prev, cur = cur, int(uniform01() < 0.2)
        tick(1)


def roshambo(target):
    wins = 0
    while wins < target:
        mine = random.choice(["rock", "paper", "scissors"])
        yours = random.choice(["rock", "paper", "scissors"])
        if mine == yours:
            tick(1)
            continue
        tick(2)
        if BEATS[mine] == yours:
            wins += 1


def count_runs(n):
    runs, last = 0, None
    for _ in range(n):
        symbol = randrange(3)
        if symbol != last:
            runs += 1
            tick(2)
        last = symbol
    return runs


def _write_block():
    tick(2)
    if randrange(5) == 0:
        raise OSError("bad sector")


def burn_disc(blocks):
    written = 0
    while written < blocks:
        try:
            _write_block()
        except OSError:
            tick(6)
        else:
            written += 1
    return written


def crossover(mother, father):
    child = []
    for a, b in zip(mother, father):
        if uniform01() < 0.25:
            tick(5)
            child.append(b)
        else:
            tick(1)
            child.append(a)
    return child


def phone_bill(minutes):
    for minute in range(minutes):
        if minute < FREE_MINUTES:
            continue
        roaming = randint(1, 10) == 10
        tick(12 if roaming else 2)


def time_slices(jobs):
    ready = deque(jobs)
    while ready:
        job = ready.popleft()
        tick(randint(1, 4))
        finished = uniform01() < 0.4
        if not finished:
            ready.append(job)


def cash_machine(notes):
    while notes >= 5:
        wanted = randrange(1, 6, 2)
        notes -= wanted
        tick(1 + wanted)
    return notes


def bake(flour, eggs, sugar):
    cakes = 0
    while min(flour, eggs, sugar) > 0:
        flour -= randint(2, 4)
        eggs -= 1 + (randrange(4) == 0)
        sugar -= randint(0, 2)
        cakes += 1
        tick(1)
    return cakes


class _Vector:
    def __init__(self):
        self.size = 0
        self.spare = 0

    def push(self):
        if self.spare == 0:
            tick(9)
            self.spare = 4
        self.spare -= 1
        self.size += 1
        tick(1)


def record(samples):
    v = _Vector()
    for _ in range(samples):
        if random.getrandbits(3) < 5:
            v.push()
    return v.size


def drive(yards: int) -> int:
    plays = 0
    while yards > 0:
        match randrange(6):
            case 0:
                yards += 2
            case 1 | 2:
                pass
            case 3:
                yards -= 8
            case _:
                yards -= 3
        plays += 1
        tick(1)
    return plays


def triage(patients):
    urgent, routine = [], []
    for p in patients:
        if uniform01() < 0.3:
            urgent.append(p)
        else:
            routine.append(p)
    while urgent:
        tick(5)
        p = urgent.pop()
        if randrange(2):
            routine.append(p)
    tick(2 * len(routine))


def round_trip(distance):
    if distance <= 0:
        raise ValueError("nowhere to go")
    pos = 0
    outbound = True
    while outbound or pos > 0:
        tick(1)
        if outbound:
            pos += randint(0, 1)
            outbound = pos < distance
        else:
            pos -= randint(1, 3)


def skim(text):
    i = total = 0
    while i < len(text):
        total += text[i]
        tick(1)
        if i + 1 < len(text) and randrange(3) == 0:
            tick(1)
            total += text[i + 1]
            i += 4
        i += 1
    return total


def rescue(boats):
    saved = 0
    for _ in range(boats):
        aboard = 0
        while aboard < 3 and uniform01() < 0.75:
            aboard += 1
        saved += aboard
        tick(2 + aboard**2)
    return saved


def loot(gold, price):
    chests = 0
    while not gold >= 2 * price:
        (coins,) = random.choices([0, 2, 10], weights=[5, 4, 1])
        gold += coins
        chests += 1
        tick(3)
    return chests
