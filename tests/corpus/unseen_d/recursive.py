"""Recursive programs, shared helpers, and costs that follow from a callee's result."""

import random
from random import choice, randrange

from tachis_py import tick


def _expression():
    tick(1)
    _term()
    if randrange(3) == 0:
        _expression()


def _term():
    tick(1)
    if randrange(4) == 0:
        _expression()


def fuzz_statements(count: int) -> None:
    for _ in range(count):
        _expression()


def count_stair_moves(stairs: int) -> int:
    if stairs <= 0:
        return 0
    tick(1)
    return 1 + count_stair_moves(stairs - choice((1, 1, 2, 4)))


def break_chocolate(squares):
    assert squares >= 1
    if squares == 1:
        return
    cut = random.randint(1, squares - 1)
    tick(1 + random.getrandbits(1))
    break_chocolate(cut)
    break_chocolate(squares - cut)


def _count_defects(units):
    defects = 0
    for _ in range(units):
        tick(1)
        if random.random() < 0.125:
            defects += 1
    return defects


def inspect_two_shifts(day: int, night: int) -> None:
    assert day >= 0 and night >= 0
    to_repair = _count_defects(day) + _count_defects(night)
    while to_repair:
        tick(4)
        if randrange(3):
            to_repair -= 1


def flaky_sum(values: list[int], total: int = 0) -> int:
    if not values:
        return total
    tick(len(values))
    if randrange(5) == 0:
        return flaky_sum(values, total)
    return flaky_sum(values[1:], total=total + values[0])


def _sample_until(draw, accept):
    tick(1)
    value = draw()
    return value if accept(value) else _sample_until(draw, accept)


def roll_characters(players):
    stats = []
    for _ in range(players):
        strength = _sample_until(lambda: random.randint(1, 6), lambda v: v >= 3)
        luck = _sample_until(lambda: randrange(10), lambda v: v % 5 == 0)
        stats.append((strength, luck))
    return stats


def crawl(depth: int) -> int:
    if depth < 0:
        raise ValueError("depth must not be negative")

    def visit(left):
        tick(1)
        pages = 1
        if left > 0:
            for _link in range(randrange(3)):
                pages += visit(left - 1)
        return pages

    return visit(depth)
