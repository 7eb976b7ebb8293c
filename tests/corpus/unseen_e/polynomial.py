"""Programs whose expected cost is a polynomial of degree two or three."""

import itertools
import random as rnd
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from random import randint, random, shuffle
from typing import NamedTuple

from tachis_py import tick


def sort_a_dealt_hand(size: int) -> list[int]:
    assert size >= 0
    hand = list(range(size))
    shuffle(hand)
    for i in range(1, len(hand)):
        card = hand[i]
        j = i - 1
        while j >= 0 and hand[j] > card:
            tick(1)
            hand[j + 1] = hand[j]
            j -= 1
        hand[j + 1] = card
    return hand


def _friendships(people):
    friends = defaultdict(list)
    for a in range(people):
        for b in range(a + 1, people):
            if random() < 0.3:
                friends[a].append(b)
                friends[b].append(a)
    return friends


def send_greetings(people):
    if people < 1:
        raise ValueError("nobody to greet")
    friends = _friendships(people)
    inbox = [0] * people
    for sender in range(people):
        tick(1)
        for friend in friends[sender]:
            tick(1)
            inbox[friend] += 1
    return max(inbox)


class _Result(NamedTuple):
    home: int
    away: int


def _play() -> _Result:
    tick(1)
    return _Result(home=randint(0, 3), away=randint(0, 3))


def league_season(teams: list[int]) -> Counter:
    """Everyone meets everyone once, and drawn matches are replayed."""
    wins = Counter()
    for host, guest in itertools.combinations(teams, 2):
        result = _play()
        while result.home == result.away:
            result = _play()
        wins[host if result.home > result.away else guest] += 1
    return wins


@dataclass
class _Player:
    name: str
    marbles: int

    def pay(self, other: "_Player") -> None:
        self.marbles -= 1
        other.marbles += 1


def playground_marbles(mine: int, yours: int) -> str:
    assert mine > 0
    assert yours > 0
    me, you = _Player("me", mine), _Player("you", yours)
    beats = {"rock": "scissors", "paper": "rock", "scissors": "paper"}
    hands = ("rock", "paper", "scissors")
    while me.marbles and you.marbles:
        tick(1)
        my_hand, your_hand = rnd.choice(hands), rnd.choice(hands)
        if beats[my_hand] == your_hand:
            you.pay(me)
        elif beats[your_hand] == my_hand:
            me.pay(you)
    return me.name if me.marbles else you.name


def _sparse_matrix(n):
    return [[randint(1, 9) if random() < 0.25 else 0 for _ in range(n)] for _ in range(n)]


def sparse_product(n):
    assert n >= 1
    A, B = _sparse_matrix(n), _sparse_matrix(n)
    C = [[0] * n for _ in range(n)]
    for i, row in enumerate(A):
        for k, a in enumerate(row):
            if a == 0:
                continue
            for j in range(n):
                tick(1)
                C[i][j] += a * B[k][j]
    return C


@dataclass
class _Scene:
    lanes: list[int] = field(default_factory=list)
    contacts: int = 0

    def spawn(self) -> None:
        self.lanes.append(rnd.randrange(16))

    def check_collisions(self) -> None:
        for index, lane in enumerate(self.lanes):
            for other in self.lanes[:index]:
                tick(1)
                self.contacts += lane == other


def asteroid_field(frames: int) -> int:
    if frames < 0:
        raise ValueError("frames must not be negative")
    scene = _Scene()
    for _ in range(frames):
        if rnd.getrandbits(1):
            scene.spawn()
        scene.check_collisions()
    return scene.contacts


def _position(shelf, wanted):
    for place, book in enumerate(shelf):
        tick(1)
        if book == wanted:
            return place
    raise LookupError(wanted)


def move_to_front(shelf: list[int], requests: int) -> None:
    if not shelf:
        raise ValueError("empty shelf")
    assert requests >= 0
    for _ in range(requests):
        place = _position(shelf, rnd.choice(shelf))
        shelf.insert(0, shelf.pop(place))


def daily_standups(backlog: list[int], days: int) -> int:
    assert days >= 0
    closed = 0
    for day in range(days):
        backlog.extend([day] * randint(1, 3))
        if random() >= 0.5:
            backlog.pop(0)
            closed += 1
        tick(len(backlog))  # every open ticket is read out
    return closed
