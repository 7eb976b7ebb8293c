"""Constant and piecewise linear expected costs."""

import random
import random as rnd
from random import choice, randint

from tachis_py import tick

MISS_PENALTY = 12
FACES = (1, 2, 3, 4, 5, 6)


def battery(charge):
    hours = 0
    while charge > 0:
        load = choice(["idle", "idle", "video", "gps"])
        if load == "idle":
            charge -= 1
        elif load == "video":
            charge -= 4
        else:
            charge -= 6
        hours += 1
        tick(1)
    return hours


def _two_dice():
    tick(1)
    return randint(1, 6) + randint(1, 6)


def craps():
    point = _two_dice()
    if point in (7, 11):
        return True
    if point in (2, 3, 12):
        return False
    while True:
        total = _two_dice()
        if total == point:
            return True
        if total == 7:
            return False


def ludo(goal):
    square = 0
    started = False
    while square < goal:
        tick(1)
        roll = choice(FACES)
        if not started:
            started = roll == 6
            continue
        square += roll


def riffle(left, right):
    deck = []
    while left and right:
        tick(1)
        if random.random() < 0.5:
            deck.append(left.pop())
        else:
            deck.append(right.pop())
    return deck


class _Tank:
    def __init__(self, level):
        self.level = level

    def pump(self, litres):
        tick(2)
        self.level += litres

    def leak(self):
        self.level -= 1


def fill_tank(start, capacity):
    tank = _Tank(start)
    while tank.level < capacity:
        tank.pump(randint(2, 5))
        if rnd.random() < 0.5:
            tank.leak()
    return tank.level


def lookups(keys):
    misses = 0
    for _key in keys:
        hit = rnd.random() < 0.85
        tick(1 if hit else MISS_PENALTY)
        misses += not hit
    return misses


def deuce():
    lead = 0
    while abs(lead) < 2:
        tick(1)
        lead += 1 if random.random() < 0.6 else -1
    return lead > 0


def audit(rows):
    picked = [r for r in rows if random.randrange(5) == 0]
    for _ in picked:
        tick(7)
    return picked


def mine(ore, fuel):
    """Dig until the seam or the fuel is gone."""
    for _ in range(fuel):
        if ore <= 0:
            break
        tick(3)
        ore -= randint(0, 4)
    return ore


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


def squeeze(lo, hi):
    while hi - lo > 1:
        tick(1)
        dl, dh = choice([(1, 0), (0, 2), (1, 1), (0, 0)])
        lo, hi = lo + dl, hi - dh
    return lo


def review_queue(tickets):
    closed = []
    while len(tickets) > 0:
        t = tickets.pop()
        tick(2)
        if randint(1, 10) <= 3:
            tick(1)
            tickets.append(t)
        else:
            closed.append(t)
    return closed


def all_suits():
    seen = set()
    while len(seen) < 4:
        seen.add(random.randrange(4))
        tick(1)


def lift(floor: int, target: int):
    while floor != target:
        tick(1)
        if rnd.randrange(4) == 0:
            tick(5)
        elif floor < target:
            floor += 1
        else:
            floor -= 1


def sparse_table(n):
    table = {}
    for i in range(n):
        if random.getrandbits(2) == 3:
            table[i] = randint(1, 9)
    tick(6 * len(table))
    return table


def boss_fight(shield, health):
    assert shield >= 0 and health >= 0
    while shield > 0:
        tick(1)
        shield -= choice((0, 2, 2, 4))
    alive = health > 0
    while alive:
        tick(2)
        damage = max(randint(1, 4), randint(1, 4))
        health -= damage
        alive = health > 0


def paginate(total):
    for _offset in range(0, total, 20):
        ok = False
        while not ok:
            tick(3)
            ok = random.random() > 0.25
        tick(1)
