"""Programs whose expected cost has a polynomial bound of degree two or three."""

import random
from dataclasses import dataclass, field
from itertools import combinations
from random import random as rand, randrange
from typing import NamedTuple

from tachis_py import tick


def random_friendships(people: int) -> list[tuple[int, int]]:
    assert people >= 0
    edges = []
    for a, b in combinations(range(people), 2):
        tick(1)
        if rand() < 0.3:
            tick(2)
            edges.append((a, b))
    return edges


def merge_ring_tokens(stations, gap):
    """Two tokens drift clockwise round a ring until they sit on one station."""
    if not 0 < gap < stations:
        raise ValueError("the tokens start on different stations")
    behind, ahead = 0, gap
    stable = False
    while not stable:
        tick(1)
        behind += random.getrandbits(1)
        ahead += random.getrandbits(1)
        stable = ahead == behind or ahead - behind == stations
    return behind % stations


def add_to_playlist(playlist: list[int], new_songs: list[int]) -> None:
    for song in new_songs:
        slot = random.randint(0, len(playlist))
        tick(len(playlist) - slot)  # entries that move along
        playlist.insert(slot, song)


class _ParityError(Exception):
    pass


def _dot(length):
    acc = 0
    for k in range(length):
        tick(1)
        acc += k
    if rand() < 0.1:
        raise _ParityError
    return acc


def _checked_dot(length):
    while True:
        try:
            return _dot(length)
        except _ParityError:
            pass


def multiply_on_faulty_chip(rows, inner, cols):
    assert rows >= 0
    assert inner >= 0
    assert cols >= 0
    return [[_checked_dot(inner) for _ in range(cols)] for _ in range(rows)]


@dataclass
class _MailingList:
    members: list[int] = field(default_factory=list)

    def join(self, member: int) -> None:
        self.members.append(member)

    def broadcast(self) -> None:
        for _member in self.members:
            tick(1)


def weekly_newsletter(founders: list[int], weeks: int) -> int:
    if weeks < 0:
        raise ValueError(f"bad number of weeks: {weeks}")
    news = _MailingList()
    for founder in founders:
        news.join(founder)
    for week in range(weeks):
        for _ in range(randrange(5)):
            news.join(week)
        news.broadcast()
    return len(news.members)


class _Cell(NamedTuple):
    x: int
    y: int


def _any_cell(width, height):
    return _Cell(randrange(width), randrange(height))


def dig_for_treasure(width, height, chests):
    assert width > 0 and height > 0 and chests >= 0
    found = []
    while len(found) < chests:
        buried = _any_cell(width, height)
        while True:
            tick(1)
            if _any_cell(width, height) == buried:
                found.append(buried)
                break
    return found


def elimination_league(teams: list[int]) -> list[int]:
    remaining = teams[:]
    while len(remaining) > 1:
        for home in range(len(remaining)):
            for away in range(len(remaining)):
                if home != away:
                    tick(1)
        relegation = random.choice([True, False])
        if relegation:
            remaining.pop(randrange(len(remaining)))
    return remaining


def post_with_growing_jitter(messages: int) -> int:
    """The back-off window widens at each refusal and is never reset."""
    assert messages >= 0
    stats = {"delivered": 0, "refused": 0}
    while stats["delivered"] < messages:
        tick(1)
        status = random.choice((200, 429))
        if status == 200:
            stats["delivered"] += 1
        else:
            stats["refused"] += 1
            tick(random.randint(1, stats["refused"]))
    return stats["refused"]
