"""Programs whose expected cost has a constant or piecewise linear bound."""

import enum
import logging
import random
import secrets
import string
from collections import deque
from dataclasses import dataclass
from random import choice, randint

from tachis_py import tick

log = logging.getLogger(__name__)

MAX_ATTEMPTS = 4
ALPHABET = string.ascii_letters + string.digits
LOOKALIKES = "0O1lI"
JUMPS = {3: 11, 6: 14, 13: 4, 18: 8}
LAST_SQUARE = 20


@dataclass
class _Score:
    server: int = 0
    returner: int = 0

    @property
    def decided(self) -> bool:
        return max(self.server, self.returner) >= 4 and abs(self.server - self.returner) >= 2


def tennis_game() -> str:
    score = _Score()
    while not score.decided:
        tick(1)
        if random.random() < 0.6:
            score.server += 1
        else:
            score.returner += 1
        if score.server == score.returner == 4:  # deuce again
            score.server = score.returner = 3
    return "hold" if score.server > score.returner else "break"


def pull_request():
    """Follow one change from draft to its end; a tick is an hour of someone's time."""
    state = "draft"
    while state not in ("merged", "closed"):
        match state:
            case "draft":
                tick(1)
                state = "review"
            case "review":
                tick(2)
                state = random.choices(["ci", "rework", "closed"], weights=[5, 3, 2])[0]
            case "rework":
                tick(3)
                state = "review"
            case "ci":
                tick(4)
                state = "rework" if random.random() < 0.25 else "merged"
    return state == "merged"


class _Unavailable(Exception):
    pass


def _get_page(page_id):
    tick(2)
    if random.random() < 0.3:
        raise _Unavailable(f"page {page_id} answered 503")
    return page_id


def mirror_pages(page_ids: list[int]) -> tuple[list[int], list[int]]:
    saved, given_up = [], []
    for page_id in page_ids:
        delay = 1
        for attempt in range(1, MAX_ATTEMPTS + 1):
            try:
                saved.append(_get_page(page_id))
                break
            except _Unavailable as error:
                log.debug("attempt %d: %s", attempt, error)
                if attempt < MAX_ATTEMPTS:
                    tick(delay)
                    delay *= 2
        else:
            given_up.append(page_id)
    return saved, given_up


class _Monster:
    def __init__(self, hit_points, armour):
        self.hit_points = hit_points
        self.armour = armour

    def is_alive(self):
        return self.hit_points > 0

    def wound(self, damage):
        self.hit_points = max(0, self.hit_points - damage)


def boss_fight(hit_points: int) -> int:
    if hit_points <= 0:
        raise ValueError("the boss must start alive")
    boss = _Monster(hit_points, armour=8)
    criticals = 0
    while boss.is_alive():
        tick(1)
        to_hit = randint(1, 20)
        if to_hit < boss.armour:
            continue
        damage = randint(1, 6) + 2
        if to_hit == 20:
            criticals += 1
            damage += randint(1, 6)
        boss.wound(damage)
    return criticals


def _throw():
    tick(1)
    return sum(random.randint(1, 6) for _ in range(2))


def _pass_line_wins():
    point = _throw()
    if point in {7, 11}:
        return True
    if point in {2, 3, 12}:
        return False
    while (total := _throw()) != 7:
        if total == point:
            return True
    return False


def craps_evening(bets, stake):
    assert bets >= 0 and stake > 0
    balance = 0
    for _ in range(bets):
        balance += stake if _pass_line_wins() else -stake
    return balance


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


def export_traces(spans: list[int]) -> int:
    batch = []
    exported = 0

    def flush():
        nonlocal exported
        if not batch:
            return
        tick(10)
        exported += len(batch)
        batch.clear()

    def record(span):
        batch.append(span)
        if len(batch) == 8:
            flush()

    for span in spans:
        if random.random() < 0.25:
            record(span)
    flush()
    return exported


def voucher_code(length: int) -> str:
    if length < 4:
        raise ValueError(f"{length} characters are too easy to guess")
    code = ""
    while len(code) < length:
        tick(1)
        symbol = secrets.choice(ALPHABET)
        if symbol not in LOOKALIKES:
            code += symbol
    return code


def box_office(callers: list[int], seats: int) -> dict[int, int]:
    assert seats >= 0
    booked = {}
    for caller in callers:
        if len(booked) >= seats:
            log.info("sold out")
            break
        tick(1)
        if random.uniform(0, 1) < 0.4:
            booked[len(booked) + 1] = caller
    return booked


class _Cache:
    def __init__(self):
        self._entries: dict[int, int] = {}

    def __len__(self):
        return len(self._entries)

    def put(self, key, value):
        self._entries[key] = value

    def try_evict(self):
        victim = random.choice(list(self._entries))
        tick(1)
        if random.randrange(3) == 0:  # a reader holds it just now
            return False
        del self._entries[victim]
        return True


def shrink_cache(keys: list[int], capacity: int) -> int:
    assert capacity >= 0, "capacity must not be negative"
    cache = _Cache()
    for key in keys:
        cache.put(key, key * key)
    skipped = 0
    while len(cache) > capacity:
        if not cache.try_evict():
            skipped += 1
    return skipped


class _Sky(enum.Enum):
    CLEAR = enum.auto()
    RAIN = enum.auto()


def _tomorrow(sky: _Sky, rng: random.Random) -> _Sky:
    if sky is _Sky.CLEAR:
        return _Sky.RAIN if rng.random() < 0.2 else _Sky.CLEAR
    return _Sky.CLEAR if rng.random() < 0.6 else _Sky.RAIN


def irrigate(days: int) -> None:
    rng = random.Random(random.getrandbits(32))
    sky = _Sky.CLEAR
    for _day in range(days):
        if sky is _Sky.CLEAR:
            tick(4)
        sky = _tomorrow(sky, rng)


def _readings(count):
    for sequence in range(count):
        if random.random() < 0.1:
            continue  # lost on the radio link
        yield sequence, random.randint(-3, 3)


def steer_antenna(samples):
    """Cancel each reported error; the motor pays for every degree, either way."""
    heading = 0
    last_seen = None
    for sequence, error in _readings(samples):
        tick(error)
        heading -= error
        last_seen = sequence
    return heading, last_seen


def snakes_and_ladders():
    square = 0
    while square != LAST_SQUARE:
        tick(1)
        target = square + choice(range(1, 7))
        if target <= LAST_SQUARE:
            square = JUMPS.get(target, target)


def talent_show(acts: list[int]) -> int:
    remaining = acts[:]
    episodes = 0
    while remaining:
        episodes += 1
        tick(len(remaining))
        remaining = [act for act in remaining if random.random() > 0.4]
    return episodes


def elect_leaders(terms: int) -> list[int]:
    leaders: list[int] = []
    for term in range(terms):
        elected = False
        while not elected:
            timeouts = [random.randrange(150, 300, 30) for _ in range(3)]
            tick(len(timeouts))
            earliest = min(timeouts)
            if timeouts.count(earliest) == 1:
                leaders.append(timeouts.index(earliest))
                elected = True
            else:
                log.debug("split vote in term %d", term)
    return leaders


def run_pharmacy(days, shelf):
    if days < 0 or shelf < 10:
        raise ValueError("need a horizon and room for ten boxes")
    ledger = {"sold": 0, "orders": 0}
    on_hand = shelf
    day = 0
    while day < days:
        day += 1
        wanted = randint(0, 4)
        handed_over = min(wanted, on_hand)
        on_hand -= handed_over
        ledger["sold"] += handed_over
        if on_hand < 5:
            tick(shelf - on_hand)
            ledger["orders"] += 1
            on_hand = shelf
    return ledger
