"""Programs whose expected cost is constant or piecewise linear."""

import random
import random as rnd
import secrets
from dataclasses import dataclass
from random import choice, getrandbits
from random import randint as roll

from tachis_py import tick

MAX_ATTEMPTS = 3
TIMEOUT_RATE = 0.25
ALPHABET_SIZE = 36
SHORTCUTS = {2: 5, 6: 1}


def replay_log(lag):
    """Apply log entries until the replica has caught up; a conflict undoes two."""
    conflicts = 0
    while True:
        if lag <= 0:
            return conflicts
        tick(1)
        if rnd.random() < 0.15:
            conflicts += 1
            lag += 2
            continue
        lag -= 1


def best_of_five() -> str:
    home = away = 0
    while max(home, away) < 3:
        tick(1)
        if random.randrange(3) > 0:
            home += 1
        else:
            away += 1
    return "home" if home > away else "away"


def _two_dice():
    tick(1)
    return roll(1, 6) + roll(1, 6)


def craps():
    point = _two_dice()
    if point in (7, 11):
        return True
    if point in (2, 3, 12):
        return False
    while (total := _two_dice()) != point:
        if total == 7:
            return False
    return True


def tiny_board_game():
    square = 0
    while square < 8:
        tick(1)
        square += roll(1, 3)
        square = SHORTCUTS.get(square, square)


def download_before_deadline(pieces: int, slots: int) -> bool:
    if pieces < 0 or slots < 0:
        raise ValueError("counts must not be negative")
    got = 0
    for _ in range(slots):
        if got == pieces:
            break
        tick(2)
        got += random.random() < 0.7
    else:
        return got == pieces
    return True


def review_queue(patches: list[int]) -> list[int]:
    waiting = patches[:]
    merged = []
    while waiting:
        patch = waiting.pop(0)
        tick(1)
        if random.randrange(5) < 2:
            waiting.append(patch)
        else:
            merged.append(patch)
    return merged


@dataclass
class _Tank:
    level: int
    pours: int = 0

    def is_empty(self) -> bool:
        return self.level <= 0

    def pour(self, amount: int) -> None:
        tick(1)
        self.level -= amount
        self.pours += 1


def empty_the_tank(litres: int) -> int:
    assert litres >= 0
    tank = _Tank(litres)
    while not tank.is_empty():
        tank.pour(random.randrange(2, 7))
    return tank.pours


def _post(record):
    if random.random() < TIMEOUT_RATE:
        raise TimeoutError("no answer")
    return record


def upload_records(records):
    dropped = 0
    for index in range(len(records)):
        for _attempt in range(MAX_ATTEMPTS):
            try:
                _post(records[index])
            except TimeoutError:
                tick(4)
            else:
                break
            finally:
                tick(1)
        else:
            dropped += 1
    return dropped


def spot_check(invoices: list[int]) -> int:
    picked = [amount for amount in invoices if random.random() < 0.3]
    total = 0
    for amount in picked:
        tick(5)
        total += amount
    return total


def push_your_luck(turns):
    score = 0
    while turns > 0:
        turns -= 1
        while (face := roll(1, 6)) != 1:
            tick(face)
            score += face
    return score


def index_then_persist(pages: int) -> None:
    index = {}
    for page in range(pages):
        tick(1)
        if getrandbits(2) == 0:
            index[page] = page * 4096
    tick(6 * len(index))


def crossover(mother: list[int], father: list[int]) -> list[int]:
    rng = random.Random(2024)
    child = []
    for left, right in zip(mother, father):
        gene = left if rng.getrandbits(1) else right
        tick(1)
        if rng.randrange(10) == 0:
            gene += 1
            tick(3)
        child.append(gene)
    return child


def chop_tree(health, sharpness=3):
    def swing(bonus=0):
        nonlocal health
        tick(1)
        health -= roll(0, 2) + bonus

    while health > 0:
        if sharpness > 0:
            swing(bonus=2)
            sharpness -= 1
        else:
            swing()


def bursty_link(frames: int) -> None:
    link = "up"
    while frames > 0:
        tick(1)
        if link == "up":
            frames -= 1
            if random.random() < 0.2:
                link = "down"
        elif random.random() < 0.25:
            link = "up"


def robot_goes_home(x: int, y: int) -> None:
    while x or y:
        tick(1)
        if random.randrange(4) == 0:
            continue  # the wheels slipped
        if x != 0:
            x += -1 if x > 0 else 1
        else:
            y += -1 if y > 0 else 1


def make_token(length):
    if length < 1:
        raise ValueError("empty token")
    symbols = []
    while len(symbols) < length:
        tick(6)
        code = secrets.randbits(6)
        if code < ALPHABET_SIZE:
            symbols.append(code)
    return symbols


def fill_crates(days: int) -> int:
    assert days >= 0
    loose = shipped = 0
    for _day in range(days):
        crates, loose = divmod(loose + choice([0, 3, 4, 9]), 6)
        for _crate in range(crates):
            tick(2)
            shipped += 1
    return shipped


def climb_to_summit(height: int, tree_line: int, summit: int) -> None:
    assert 0 <= height <= tree_line <= summit
    while height < summit:
        if height < tree_line:
            tick(1)
            height += roll(1, 3)
        else:
            tick(2)
            height += roll(0, 1)
