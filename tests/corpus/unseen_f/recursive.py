"""Recursion, helpers that are reused, and costs that depend on a callee's result."""

import random
from random import randint

from tachis_py import tick


def _grab_lock():
    tick(3)
    if random.randrange(10) < 6:
        raise BlockingIOError("held by another writer")


def acquire_lock(retries: int) -> bool:
    assert retries >= 0
    try:
        _grab_lock()
    except BlockingIOError:
        return retries > 0 and acquire_lock(retries - 1)
    return True


def _term() -> str:
    tick(1)
    kind = random.choice(["number", "number", "name", "group"])
    if kind == "group":
        return "(" + _expression() + ")"
    elif kind == "name":
        return random.choice("xyz")
    else:
        return str(randint(0, 99))


def _expression() -> str:
    tick(1)
    left = _term()
    if random.random() < 0.3:
        return f"{left} {random.choice('+-*')} {_expression()}"
    return left


def fuzz_calculator(cases: int) -> list[str]:
    return [_expression() for _ in range(cases)]


def fork_join_sum(values: list[int]) -> int:
    if not values:
        return 0
    if len(values) == 1:
        tick(2)
        if random.random() < 0.2:  # the worker was pre-empted
            return fork_join_sum(values)
        return values[0]
    cut = random.randrange(1, len(values))
    tick(1)
    return fork_join_sum(values[:cut]) + fork_join_sum(values[cut:])


def _successes(dice):
    """Eight or more on a d10 succeeds, and each ten is rolled again."""
    if dice <= 0:
        return 0
    hits = tens = 0
    for _ in range(dice):
        tick(1)
        face = randint(1, 10)
        hits += face >= 8
        if face == 10:
            tens += 1
    return hits + _successes(tens)


def resolve_attack(strength, skill):
    assert strength >= 0 and skill >= 0
    wounds = _successes(strength) + _successes(skill)
    for _ in range(wounds):
        tick(randint(1, 6))
    return wounds


def _audition(candidates, round_number=1):
    if len(candidates) == 0:
        return round_number
    tick(len(candidates))
    called_back = [c for c in candidates if random.randrange(3) != 0]
    return _audition(called_back, round_number=round_number + 1)


def talent_show(singers, dancers):
    return max(_audition(singers), _audition(dancers))


def _test_links(count: int) -> None:
    tick(count)
    if random.random() < 0.25:
        tick(count)  # one more pass confirms a doubtful reading


def _certify(lo: int, hi: int) -> None:
    if hi - lo < 2:
        return
    split = randint(lo + 1, hi - 1)
    _test_links((split - lo) * (hi - split))
    _certify(lo, split)
    _certify(split, hi)


def certify_mesh(nodes: int) -> None:
    if nodes < 1:
        raise ValueError("a mesh has at least one node")
    _certify(0, nodes)


class _Dungeon:
    def __init__(self, floors):
        self.floors = floors

    def carve(self, depth=0):
        tick(1)
        rooms = 1
        if depth < self.floors:
            for _stair in range(randint(0, 2)):
                rooms += self.carve(depth + 1)
        return rooms


def generate_dungeon(floors):
    assert floors >= 0
    rooms = _Dungeon(floors).carve()
    furniture = []
    while len(furniture) < rooms:
        tick(2)
        furniture.append(random.choice(("chest", "trap", "altar")))
    return furniture


def _fragments(remaining):
    if remaining > 0:
        size = min(remaining, randint(1, 8))
        yield size
        yield from _fragments(remaining - size)


def send_fragmented(payload: int) -> None:
    assert payload >= 0
    header = 2
    for size in _fragments(payload):
        tick(header + size)
