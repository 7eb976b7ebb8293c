"""Programs whose expected cost has a constant or piecewise linear bound."""

import enum
import itertools
import random
import random as rnd
from collections import deque
from dataclasses import dataclass
from random import choice, randint

from tachis_py import tick


def _throw():
    tick(1)
    return randint(1, 6) + randint(1, 6)


def pass_line_bet():
    point = _throw()
    if point in (7, 11):
        return "win"
    if point in {2, 3, 12}:
        return "lose"
    while (total := _throw()) != point:
        if total == 7:
            return "lose"
    return "win"


@dataclass
class _Score:
    server: int = 0
    receiver: int = 0

    @property
    def decided(self) -> bool:
        return max(self.server, self.receiver) >= 4 and abs(self.server - self.receiver) >= 2


def service_game() -> bool:
    score = _Score()
    while not score.decided:
        tick(1)
        if random.random() < 0.6:
            score.server += 1
        else:
            score.receiver += 1
        if score.server == score.receiver == 4:  # back to deuce
            score.server = score.receiver = 3
    return score.server > score.receiver


def pair_headset() -> None:
    state = "scanning"
    while state != "connected":
        match state:
            case "scanning":
                tick(2)
                if rnd.random() < 0.7:
                    state = "pairing"
            case "pairing":
                tick(3)
                r = rnd.random()
                if r < 0.6:
                    state = "authenticating"
                elif r < 0.7:
                    state = "scanning"
            case _:
                tick(1)
                state = "connected" if rnd.random() < 0.8 else "scanning"


class _Breaker:
    THRESHOLD = 2
    COOLDOWN = 3

    def __init__(self):
        self.failures = 0
        self.blocked = 0

    def call(self):
        if self.blocked:
            self.blocked -= 1
            tick(1)
            return False
        tick(5)
        if random.random() >= 0.25:
            self.failures = 0
            return True
        self.failures += 1
        if self.failures >= self.THRESHOLD:
            self.failures, self.blocked = 0, self.COOLDOWN
        return False


def guarded_requests(count):
    breaker = _Breaker()
    served = 0
    for _ in range(count):
        if breaker.call():
            served += 1
    return served


@dataclass
class _Monster:
    name: str
    hp: int
    armour: int = 6

    def hurt(self, damage: int) -> None:
        self.hp = max(0, self.hp - damage)


def _d(sides: int) -> int:
    return random.randrange(1, sides + 1)


def boss_fight(hit_points: int) -> list[str]:
    if hit_points <= 0:
        raise ValueError("the boss must start alive")
    boss = _Monster("troll", hp=hit_points)
    log = []
    while boss.hp:
        tick(1)
        attack = _d(20)
        if attack < boss.armour:
            log.append("miss")
            continue
        damage = _d(6) + 2
        if attack == 20:
            damage *= 2
        boss.hurt(damage)
        log.append(f"{boss.name} takes {damage}")
    return log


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


_MAX_ATTEMPTS = 4


def _get(key):
    tick(1)
    if random.random() < 0.3:
        raise TimeoutError(key)
    return key


def _get_with_backoff(key):
    for attempt in range(_MAX_ATTEMPTS):
        try:
            return _get(key)
        except TimeoutError:
            if attempt == _MAX_ATTEMPTS - 1:
                raise
            tick(2**attempt)


def sync_records(keys):
    synced, dead_letters = [], []
    for key in keys:
        try:
            record = _get_with_backoff(key)
        except TimeoutError:
            tick(10)
            dead_letters.append(key)
        else:
            synced.append(record)
    return synced, dead_letters


def box_office(seats: int, callers: int) -> int:
    assert seats >= 0 and callers >= 0
    sold = 0
    for _caller in range(callers):
        if sold == seats:
            break
        answer = choice(["buy", "buy", "browse", "complain", "hang up"])
        if answer == "buy":
            tick(3)
            sold += 1
    return sold


def _make_limiter(tokens):
    def allow():
        nonlocal tokens
        if rnd.getrandbits(2) == 0:
            tokens += 1
        if tokens < 1:
            return False
        tokens -= 1
        return True

    return allow


def throttled_uploads(files, burst):
    if files < 0 or burst < 0:
        raise ValueError("counts cannot be negative")
    allow = _make_limiter(burst)
    dropped = 0
    for _ in range(files):
        if allow():
            tick(4)
        else:
            dropped += 1
    return dropped


def audit_invoices(invoices: list[int]) -> dict[int, int]:
    tick(len(invoices))
    flagged = [invoice for invoice in invoices if random.random() < 0.25]
    hours_spent = {}
    for case, _invoice in enumerate(flagged, start=1):
        hours = sum(randint(1, 3) for _ in range(2))
        tick(hours)
        hours_spent[case] = hours
    return hours_spent


class _Sky(enum.Enum):
    SUN = enum.auto()
    CLOUD = enum.auto()
    RAIN = enum.auto()


_TOMORROW = {
    _Sky.SUN: (6, 3, 1),
    _Sky.CLOUD: (3, 4, 3),
    _Sky.RAIN: (1, 3, 6),
}


def bring_in_harvest(acres: int) -> None:
    sky = _Sky.SUN
    while acres > 0:
        tick(1)
        if sky is _Sky.SUN:
            acres -= 2
        elif sky is _Sky.CLOUD:
            acres -= 1
        (sky,) = random.choices([_Sky.SUN, _Sky.CLOUD, _Sky.RAIN], weights=_TOMORROW[sky])


_JUMPS = {3: 11, 6: 14, 13: 4, 17: 8, 19: 10}


def snakes_and_ladders():
    square = 0
    for turn in itertools.count(1):
        tick(1)
        landing = square + randint(1, 6)
        if landing == 20:
            return turn
        if landing < 20:
            square = _JUMPS.get(landing, landing)


def collect_acks(replicas: int) -> int:
    unacked = {replica: 0 for replica in range(replicas)}
    sweeps = 0
    while unacked:
        sweeps += 1
        for replica in list(unacked):
            tick(1)
            if random.random() < 0.6:
                del unacked[replica]
            else:
                unacked[replica] += 1
    return sweeps


class _BatchWriter:
    def __init__(self, size):
        self._size = size
        self._rows = []

    def __enter__(self):
        return self

    def __exit__(self, *exc):
        if self._rows:
            self.flush()

    def write(self, row):
        self._rows.append(row)
        if len(self._rows) == self._size:
            self.flush()

    def flush(self):
        tick(4 + len(self._rows))
        self._rows.clear()


def export_traces(spans):
    with _BatchWriter(size=8) as out:
        for span in spans:
            if random.random() > 0.3:
                out.write(span)


def zip_merge_lanes(left: list[int], right: list[int]) -> list[int]:
    road = []
    i = j = 0
    while i < len(left) and j < len(right):
        tick(1)
        if choice("LR") == "L":
            road.append(left[i])
            i += 1
        else:
            road.append(right[j])
            j += 1
    return road + left[i:] + right[j:]


def _pig_turn(rolls=3):
    pot = 0
    for _ in range(rolls):
        tick(1)
        face = rnd.randint(1, 6)
        if face == 1:
            return None
        pot += face
    return pot


def solitaire_pig(target):
    assert target > 0, "nothing to play for"
    banked = busts = 0
    while banked < target:
        pot = _pig_turn()
        if pot is None:
            busts += 1
        else:
            banked += pot
    return busts
