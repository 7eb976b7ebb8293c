"""Programs whose expected cost is a polynomial of degree two or three."""

import random
from random import Random, randint, randrange

from tachis_py import tick

DENSITY = 0.4


def random_graph(vertices: int) -> list[tuple[int, int]]:
    assert vertices >= 0
    edges = []
    for u in range(vertices):
        for v in range(u + 1, vertices):
            if random.random() < DENSITY:
                edges.append((u, v))
    for _edge in edges:
        tick(2)
    return edges


def insert_anywhere(cards: list[int]) -> list[int]:
    """Shuffle by insertion, paying for every card that has to move up."""
    deck: list[int] = []
    for card in cards:
        position = randint(0, len(deck))
        tick(len(deck) - position)
        deck.insert(position, card)
    return deck


def chat_history(turns, preamble):
    if turns < 0 or preamble < 0:
        raise ValueError("negative size")
    size = preamble
    for _ in range(turns):
        size += randint(1, 5)
        tick(size)
    return size


def marbles(mine: int, yours: int) -> bool:
    assert mine >= 0 and yours >= 0
    while mine and yours:
        tick(1)
        my_die, your_die = randrange(3), randrange(3)
        if my_die > your_die:
            mine, yours = mine + 1, yours - 1
        elif my_die < your_die:
            mine, yours = mine - 1, yours + 1
    return mine > 0


def dropout_matmul(rows, inner, cols):
    assert min(rows, inner, cols) >= 0
    rng = Random()
    for _i in range(rows):
        for _k in range(inner):
            if rng.random() < 0.25:
                continue
            j = 0
            while j < cols:
                tick(1)
                j += 1


def shrink_until_it_fits(side: int, target: int) -> int:
    assert 0 <= target <= side
    while side > target:
        tick(side**2)
        if randrange(3) != 0:
            side -= 1
    return side


def crack_lock(wheels: int, symbols: int) -> None:
    if wheels < 0:
        raise ValueError("wheels")
    if symbols < 1:
        raise ValueError("symbols")
    opened = 0
    while opened < wheels:
        secret = randrange(symbols)
        for guess in range(symbols):
            tick(1)
            if guess == secret:
                break
        opened += 1


def party_handshakes(invited):
    assert invited >= 0
    guests = sum(random.getrandbits(1) for _ in range(invited))
    for arrived in range(guests):
        tick(arrived)
    return guests


class _Poller:
    def __init__(self, workers):
        self.busy = list(workers)

    def sweep(self):
        for _worker in self.busy:
            tick(1)

    def maybe_finish(self):
        if randint(1, 5) <= 2:
            self.busy.pop()
        else:
            tick(3)


def wait_for_workers(workers: list[int]) -> None:
    poller = _Poller(workers)
    while len(poller.busy) > 0:
        poller.sweep()
        poller.maybe_finish()
