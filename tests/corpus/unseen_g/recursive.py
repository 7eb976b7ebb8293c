"""Recursive programs, and programs whose cost depends on what a callee returns."""

import random
from random import randint
from secrets import randbelow

from tachis_py import tick


def _fetch(redirects_left, *, cached=False):
    tick(1 if cached else 4)
    status = random.choice((200, 200, 302, 404))
    if status == 404:
        raise LookupError("not found")
    if status == 302 and redirects_left > 0:
        return _fetch(redirects_left - 1, cached=True)
    return status


def check_links(links: list[int], max_redirects: int) -> int:
    broken = 0
    for _ in links:
        try:
            _fetch(max_redirects)
        except LookupError:
            broken += 1
        finally:
            tick(1)
    return broken


def partition_corridor(start: int, end: int) -> int:
    """Put up walls until no room is longer than one cell; return the room count."""
    assert start < end
    if end - start == 1:
        tick(3 if random.random() < 0.25 else 1)
        return 1
    wall = randint(start + 1, end - 1)
    tick(2)
    return partition_corridor(start, wall) + partition_corridor(wall, end)


def _factor() -> int:
    tick(1)
    if randbelow(5) == 0:
        return -_expression()
    return randbelow(10)


def _term() -> int:
    value = _factor()
    while randbelow(4) == 0:
        tick(1)
        value *= _factor()
    return value


def _expression() -> int:
    left = _term()
    if randbelow(3):
        return left
    tick(1)
    return left + _expression()


def fuzz_calculator(cases: int) -> list[int]:
    return [_expression() for _ in range(cases)]


def _exploding_d6():
    face = randint(1, 6)
    return face + _exploding_d6() if face == 6 else face


def _best_of_two_d4():
    return max(randint(1, 4), randint(1, 4))


def sail_race(legs):
    logged = 0
    for _ in range(legs):
        distance = _exploding_d6() + _best_of_two_d4()
        logged += distance
        while distance > 0:
            tick(1)
            distance -= 1
    return logged


def tokenize(chars: list[int]) -> list[int]:
    if not chars:
        return []
    tick(len(chars))  # each slice copies the tail
    width = 2 if random.getrandbits(1) else 1
    return [sum(chars[:width])] + tokenize(chars[width:])


def _interview(candidates: int, hours: int, pass_in_ten: int) -> int:
    if candidates <= 0:
        return 0
    tick(hours)
    passed = random.randrange(10) < pass_in_ten
    return passed + _interview(candidates - 1, hours, pass_in_ten)


def hiring_funnel(applicants: int) -> int:
    if applicants < 0:
        raise ValueError("applicants must not be negative")
    screened = _interview(applicants, hours=1, pass_in_ten=5)
    offers = _interview(screened, hours=4, pass_in_ten=2)
    tick(10 * offers)
    return offers


def _draw_until(draw, acceptable):
    value = draw()
    if acceptable(value):
        return value
    return _draw_until(draw, acceptable)


def scatter_trees(count: int) -> list[tuple[int, int]]:
    def cell():
        tick(1)
        return randint(-2, 2), randint(-2, 2)

    trees = []
    while len(trees) < count:
        trees.append(_draw_until(cell, lambda xy: abs(xy[0]) + abs(xy[1]) <= 2))
    return trees


class _Crawler:
    def __init__(self):
        self.pages = 0

    def visit(self, depth):
        tick(1)
        self.pages += 1
        if depth == 0:
            return
        for _ in range(random.randint(0, 2)):
            self.visit(depth - 1)


def crawl(seeds: int, max_depth: int) -> int:
    assert seeds >= 0 and max_depth >= 0
    crawler = _Crawler()
    for _ in range(seeds):
        crawler.visit(max_depth)
    return crawler.pages
