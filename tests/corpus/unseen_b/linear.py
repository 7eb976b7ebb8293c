"""Loops with constant or piecewise linear expected cost."""

import random
import secrets
from dataclasses import dataclass
from random import getrandbits
from random import randrange as below

from tachis_py import tick

BATCH = 8
PRICES = [2, 3, 5, 10]


def snail(depth):
    height = 0
    while True:
        tick(1)
        height += random.randint(2, 6)
        if height >= depth:
            return height
        height -= random.randint(0, 3)


def best_of_five():
    home = away = 0
    while home < 3 and away < 3:
        tick(1)
        if getrandbits(1):
            home += 1
        else:
            away += 1
    return home, away


def point_in_disc():
    while True:
        x, y = random.randint(-3, 3), random.randint(-3, 3)
        tick(2)
        if x * x + y * y <= 9:
            return x, y


def shop(wallet):
    basket = []
    while wallet >= 10:
        price = PRICES[below(len(PRICES))]
        wallet -= price
        basket.append(price)
        tick(1)
    return basket


def mutate(genes):
    for i, g in enumerate(genes):
        tick(1)
        if random.random() >= 0.05:
            continue
        genes[i] = 1 - g
        tick(10)


@dataclass
class _Player:
    hp: int
    hits: int = 0


def duel(hp1, hp2):
    knight, troll = _Player(hp1), _Player(hp2)
    while knight.hp > 0 and troll.hp > 0:
        tick(1)
        troll.hp -= random.randint(1, 3)
        knight.hits += 1
        if below(2) == 0:
            knight.hp -= 1
    return knight.hits


def handshake():
    state = "closed"
    while state != "open":
        tick(1)
        if state == "closed":
            if random.random() < 0.8:
                state = "sent"
        elif random.random() < 0.5:
            state = "open"
        else:
            state = "closed"


def log_lines(lines):
    buffer = []
    for line in lines:
        if getrandbits(1):
            buffer.append(line)
        if len(buffer) == BATCH:
            tick(4 + len(buffer))
            buffer.clear()


def token(length):
    if length < 1:
        raise ValueError("length must be positive")
    digits = []
    while len(digits) < length:
        tick(1)
        if (d := secrets.randbelow(16)) < 10:
            digits.append(d)
    return digits


def taxi(x, y):
    assert x >= 0 and y >= 0
    while x > 0 or y > 0:
        tick(1)
        red = random.random() < 0.4
        if red:
            pass
        elif x > y:
            x -= 1
        else:
            y -= 1


def yahtzee_turns(turns):
    rng = random.Random()
    for _ in range(turns):
        dice = [rng.randint(1, 6) for _ in range(3)]
        tick(sum(dice))


def crawl(pages):
    frontier = pages
    while frontier > 0:
        frontier -= 1
        tick(1)
        for _link in range(3):
            if below(5) == 0:
                frontier += 1


def unsubscribe(n):
    members = set(range(n))
    while members:
        tick(1)
        if below(3) == 0:
            members.pop()
            tick(2)


def spot_check(parts):
    for i in range(len(parts)):
        tick(2)
        if below(20) == 0:
            return i
    return -1


def _toll(axles):
    if axles > 3:
        return 9
    return 2 * axles


def toll_booth(morning, evening):
    for _ in range(morning):
        tick(_toll(random.randint(2, 5)))
    for _ in reversed(range(evening)):
        tick(_toll(random.choice([2, 2, 3])))


def chess_clock(seconds: int) -> bool:
    white = True
    while seconds > 0:
        if white:
            seconds -= random.randint(1, 5)
            tick(1)
        else:
            seconds -= random.randint(0, 2)
            tick(2)
        white = not white
    return white


def sessions(users):
    active = {}
    for uid in range(users):
        active[uid] = 0
        tick(1)
        if random.random() < 0.25:
            del active[uid]
    for _uid in active:
        tick(4)


def knit(rows):
    done = 0
    while done < rows:
        good = True
        for _stitch in range(4):
            tick(1)
            if below(10) == 0:
                good = False
                break
        if good:
            done += 1
