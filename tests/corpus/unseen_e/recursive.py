"""Recursion, helpers used from several places, and costs that depend on what a helper returns."""

import random
from dataclasses import dataclass
from random import randrange as below
from typing import Optional

from tachis_py import tick


def _store(part):
    tick(3)
    outcome = random.random()
    if outcome < 0.1:
        raise TimeoutError(part)
    if outcome < 0.25:
        raise ConnectionResetError(part)


def multipart_upload(parts: list[int]) -> int:
    if not parts:
        tick(1)  # the closing request
        return 0
    first, *rest = parts
    try:
        _store(first)
    except TimeoutError:
        return multipart_upload(parts)
    except ConnectionResetError:
        tick(5)
        return multipart_upload(parts)
    return 1 + multipart_upload(rest)


def fuzz_expression(depth: int) -> str:
    tick(1)
    kind = below(10)
    if depth <= 0 or kind < 6:
        return str(below(100))
    if kind < 7:
        return "-" + fuzz_expression(depth - 1)
    left = fuzz_expression(depth - 1)
    right = fuzz_expression(depth - 1)
    return f"({left} {random.choice('+-*')} {right})"


def carve_dungeon(width: int) -> list[tuple[int, bool]]:
    assert width >= 1
    rooms = []

    def split(left, right):
        if right - left == 1:
            has_chest = random.random() < 0.2
            if has_chest:
                tick(5)
            rooms.append((left, has_chest))
            return
        tick(2)  # a wall and its door
        wall = random.randint(left + 1, right - 1)
        split(left, wall)
        split(wall, right)

    split(0, width)
    return rooms


def _exploding(sides=6):
    face = random.randint(1, sides)
    return face + _exploding(sides) if face == sides else face


def siege_repairs(volleys):
    worst = 0
    for _ in range(volleys):
        broken = _exploding() + _exploding(sides=4)
        worst = max(worst, broken)
        for _brick in range(broken):
            tick(1)
    return worst


def _front_desk():
    tick(1)
    if random.random() < 0.5:
        return "answered"
    return _specialist()


def _specialist():
    tick(4)
    verdict = random.choice(["fixed", "fixed", "wrong queue", "bug"])
    if verdict == "wrong queue":
        return _front_desk()
    elif verdict == "bug":
        return _engineer()
    return verdict


def _engineer():
    tick(10)
    return _specialist() if below(3) == 0 else "patched"


def help_desk(ordinary: int, premium: int) -> list[str]:
    assert ordinary >= 0 and premium >= 0
    outcomes = [_front_desk() for _ in range(ordinary)]
    outcomes += [_specialist() for _ in range(premium)]
    return outcomes


@dataclass
class _Comment:
    words: int
    reply: Optional["_Comment"] = None

    def render(self) -> int:
        tick(self.words)
        if self.reply is None:
            return 1
        return 1 + self.reply.render()


def _thread() -> _Comment:
    comment = _Comment(words=random.randint(1, 9))
    if random.random() < 0.6:
        comment.reply = _thread()
    return comment


def render_forum(topics: int) -> int:
    threads = [_thread() for _ in range(topics)]
    return sum(thread.render() for thread in threads)


def draft_picks(pool: list[int]) -> list[int]:
    """Pick until the pool is empty; the scouts look over everyone left before each pick."""
    if len(pool) == 0:
        return []
    best = 0
    for i in range(len(pool)):
        tick(random.choice((1, 1, 4)))
        if pool[i] > pool[best]:
            best = i
    if below(4) == 0:  # the owner overrules them
        best = below(len(pool))
    return [pool[best]] + draft_picks(pool[:best] + pool[best + 1 :])


def _haggle(offers=0):
    tick(1)
    offers += 1
    if below(3) == 0:
        return True, offers
    if below(4) == 0:
        return False, offers
    return _haggle(offers)


def _write_up(offers):
    if offers == 0:
        return
    tick(2)
    _write_up(offers - 1)


def market_day(stalls: int) -> int:
    if stalls < 0:
        raise ValueError("stalls")
    deals = 0
    for _ in range(stalls):
        agreed, offers = _haggle()
        if agreed:
            deals += 1
            _write_up(offers)
    return deals
