"""Programs whose expected cost has a constant or piecewise linear bound."""

import random
import random as rnd
import secrets
from dataclasses import dataclass
from random import Random, choice, randint

from tachis_py import tick

SERVE_WIN = 0.6
MAX_LEVEL = 4
CHUTES = {3: 8, 6: 1, 10: 4}
LAST_SQUARE = 12
PALLET = 20


def tennis_game() -> str:
    server = receiver = 0
    while max(server, receiver) < 4 or abs(server - receiver) < 2:
        tick(1)
        if random.random() < SERVE_WIN:
            server += 1
        else:
            receiver += 1
        if server == receiver == 4:
            server = receiver = 3
    return "hold" if server > receiver else "break"


def circuit_breaker(requests: int) -> int:
    """Return how many requests were turned away while the breaker was open."""
    state = "closed"
    rejected = 0
    for _ in range(requests):
        if state == "open":
            rejected += 1
            state = "half-open"
            continue
        if state == "half-open":
            tick(5)
            healthy = random.random() < 0.5
        else:
            tick(2)
            healthy = random.random() < 0.9
        state = "closed" if healthy else "open"
    return rejected


@dataclass
class _Monster:
    hp: int
    armour: int = 9

    def alive(self) -> bool:
        return self.hp > 0

    def wound(self, damage: int) -> None:
        self.hp = max(0, self.hp - damage)


def slay_troll(hit_points: int) -> int:
    if hit_points <= 0:
        raise ValueError("the troll is already dead")
    troll = _Monster(hit_points)
    crits = 0
    while troll.alive():
        tick(1)
        roll = randint(1, 20)
        if roll == 20:
            crits += 1
            troll.wound(randint(1, 6) + randint(1, 6))
        elif roll >= troll.armour:
            troll.wound(randint(1, 6))
    return crits


def _execute(job):
    tick(1)
    if rnd.randrange(4) == 0:
        raise TimeoutError("worker went away")
    return job


def drain_jobs(jobs: list[int]) -> list[int]:
    queue = list(jobs)
    finished = []
    while queue:
        job = queue.pop(0)
        try:
            result = _execute(job)
        except TimeoutError:
            tick(2)
            queue.append(job)
        else:
            finished.append(result)
    return finished


def _throw():
    tick(1)
    return randint(1, 6) + randint(1, 6)


def pass_line_bet():
    point = _throw()
    if point in (7, 11):
        return True
    if point in (2, 3, 12):
        return False
    while (total := _throw()) != point:
        if total == 7:
            return False
    return True


def skip_list_towers(keys: list[int]) -> list[tuple[int, int]]:
    rng = Random(2024)
    towers = []
    for key in keys:
        height = 1
        while height < MAX_LEVEL and rng.getrandbits(1):
            height += 1
        tick(height)  # one pointer a level
        towers.append((key, height))
    return towers


def prefill_cache(pages: int, capacity: int) -> dict[int, int]:
    assert pages >= 0 and capacity >= 0
    cache = {}
    for page in range(pages):
        if len(cache) >= capacity:
            print("cache full at page", page)
            break
        if random.randrange(3) == 0:
            tick(4)
            cache[page] = page << 12
    else:
        print("room to spare")
    return cache


def upload_in_batches(rows: list[int]) -> int:
    calls = 0
    remaining = rows[:]
    while len(remaining) > 0:
        quota = random.randint(2, 6)
        batch, remaining = remaining[:quota], remaining[quota:]
        tick(3 + len(batch))
        calls += 1
    return calls


def make_pin(length: int = 6) -> int:
    if length < 1:
        raise ValueError("a PIN needs a digit")

    def digit(lowest=0):
        while True:
            tick(1)
            nibble = secrets.randbits(4)
            if lowest <= nibble <= 9:
                return nibble

    pin = digit(lowest=1)
    for _ in range(length - 1):
        pin = pin * 10 + digit()
    return pin


def connect_with_jitter() -> int:
    base_ms, cap_ms = 10, 80
    for attempt in range(6):
        tick(5)
        if random.random() < 0.6:
            break
        window = min(cap_ms, base_ms * 2**attempt)
        tick(random.randint(0, window))
    else:
        return -1
    return attempt


def riffle(left: list[int], right: list[int]) -> list[int]:
    i = j = 0
    deck = []
    while i < len(left) and j < len(right):
        tick(1)
        if choice("LR") == "L":
            deck.append(left[i])
            i += 1
        else:
            deck.append(right[j])
            j += 1
    deck.extend(left[i:])
    deck.extend(right[j:])
    return deck


def chutes_and_ladders() -> None:
    square = 0
    while square != LAST_SQUARE:
        tick(1)
        target = square + randint(1, 4)
        if target > LAST_SQUARE:
            continue  # the last square takes an exact spin
        square = CHUTES.get(target, target)


class _Shelf:
    def __init__(self, units):
        self.units = units
        self.deliveries = 0

    def sell(self, wanted):
        if wanted > self.units:
            self.restock()
        self.units -= wanted

    def restock(self):
        tick(30)
        self.units += PALLET
        self.deliveries += 1


def run_shop(days, opening_stock):
    assert opening_stock >= 0
    shelf = _Shelf(opening_stock)
    day = 0
    while day < days:
        shelf.sell(rnd.randint(0, 8))
        day += 1
    return shelf.deliveries


def mail_survey(customers: list[int]) -> int:
    invited = [c for c in customers if random.random() < 0.4]
    tick(len(invited))
    silent = [c for c in invited if random.randrange(4)]
    for _ in silent:
        tick(2)  # reminder by phone
    return len(invited) - len(silent)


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


def lift_travel(calls: int) -> int:
    floor, longest = 0, 0
    for _ in range(calls):
        wanted = random.randrange(6)
        longest = max(longest, abs(wanted - floor))
        while floor != wanted:
            floor += 1 if wanted > floor else -1
            tick(1)
    tick(floor)  # park in the lobby
    return longest
