"""Programs whose expected cost has a polynomial bound of degree two or three."""

import random
from dataclasses import dataclass
from random import getrandbits, randint, randrange

from tachis_py import tick

XP_PER_LEVEL = 10


def league_without_draws(teams: list[int]) -> list[int]:
    wins = [0] * len(teams)
    for home, _ in enumerate(teams):
        for away in range(home + 1, len(teams)):
            outcome = "draw"
            while outcome == "draw":
                tick(1)
                outcome = random.choice(["home", "home", "away", "draw"])
            wins[home if outcome == "home" else away] += 1
    return wins


def shortest_paths_on_random_graph(n: int) -> list[int]:
    if n < 1:
        raise ValueError("need a source vertex")
    edges = []
    for v in range(n):
        for u in range(v):
            if random.random() < 0.25:
                edges.append((u, v, randint(1, 9)))

    dist = [10 * n] * n
    dist[0] = 0
    for _ in range(n - 1):
        for u, v, weight in edges:
            tick(1)
            dist[v] = min(dist[v], dist[u] + weight)
    return dist


class _Channel:
    def __init__(self):
        self.members = []

    def join(self, user):
        self.members.append(user)

    def broadcast(self):
        for _ in self.members:
            tick(1)


def chat_room(regulars: int, events: int) -> int:
    assert regulars >= 0 and events >= 0
    room = _Channel()
    for user in range(regulars):
        room.join(user)
    for event in range(events):
        if randrange(3) == 0:
            room.join(regulars + event)
        else:
            room.broadcast()
    return len(room.members)


def try_the_keyring(keys: list[int]) -> int:
    """Look over the whole ring, try one key, and take it off if it does not fit."""
    assert len(keys) > 0
    ring = keys.copy()
    while True:
        tick(len(ring))
        pick = randrange(len(ring))
        if pick == 0:
            return ring[pick]
        ring.pop(pick)


def adaptive_render(width, height, frames=1):
    if width < 0 or height < 0 or frames < 0:
        raise ValueError("negative size")
    rays = 0

    def shoot(count=1):
        nonlocal rays
        rays += count
        tick(count)

    for _frame in range(frames):
        for pixel in range(width * height):
            shoot()
            if getrandbits(3) == 0:
                print("supersampling", pixel)
                shoot(count=4)
    return rays


def refit_after_each_reading(readings: int) -> int:
    assert readings >= 0
    kept = 0
    for _ in range(readings):
        kept += getrandbits(1)
        tick(kept**2)  # rebuild the kernel matrix
    return kept


@dataclass
class _Rect:
    w: int
    h: int

    def area(self) -> int:
        return self.w * self.h


def carve_rooms(rooms: int, max_w: int, max_h: int) -> int:
    assert rooms >= 0
    assert max_w >= 1 and max_h >= 1
    rng = random.Random()
    biggest = 0
    while rooms:
        room = _Rect(w=rng.randint(1, max_w), h=rng.randint(1, max_h))
        tick(room.area())
        if room.area() > biggest:
            biggest = room.area()
        rooms -= 1
    return biggest


def grind_to_level(goal: int) -> int:
    assert goal >= 1
    level, xp = 1, 0
    while level < goal:
        tick(1)
        xp += randint(1, 5)
        needed = XP_PER_LEVEL * level
        if xp >= needed:
            xp -= needed
            level += 1
    return xp
