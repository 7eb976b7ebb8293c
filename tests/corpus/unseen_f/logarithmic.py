"""Programs whose expected cost needs harmonic numbers, logarithms or ratios."""

import random
import random as rng
from dataclasses import dataclass
from random import sample

from tachis_py import tick


def spread_rumour(villagers: int) -> None:
    assert villagers >= 2
    informed = {0}
    while len(informed) < villagers:
        tick(1)
        speaker, listener = sample(range(villagers), 2)
        if speaker in informed:
            informed.add(listener)


class _TicketDesk:
    def __init__(self, numbers):
        self.numbers = numbers
        self.holders = {}

    def issue(self, guest):
        while True:
            tick(1)
            number = rng.randrange(self.numbers)
            if number not in self.holders:
                self.holders[number] = guest
                return number


def hand_out_raffle_numbers(guests, numbers):
    if len(guests) > numbers:
        raise ValueError("more guests than numbers")
    desk = _TicketDesk(numbers)
    return [desk.issue(guest) for guest in guests]


def build_express_lanes(keys: list[int]) -> list[list[int]]:
    """The levels of a skip list, at one allocation each."""
    assert len(keys) >= 1
    lanes = []
    lane = keys
    while lane:
        tick(1)
        lanes.append(lane)
        lane = [key for key in lane if random.random() < 0.5]
    return lanes


def _run_build(p):
    tick(1)
    if not random.random() < p:
        return "infra error"
    return random.choice(("good", "bad"))


def bisect_with_flaky_builds(commits: int, p: float) -> int:
    assert commits >= 1
    assert 0 < p <= 1
    good, bad = 0, commits
    while bad - good > 1:
        middle = (good + bad) // 2
        verdict = _run_build(p)
        if verdict == "good":
            good = middle
        elif verdict == "bad":
            bad = middle
    return bad


def _ship(records):
    delivered = False
    while not delivered:
        tick(len(records))
        delivered = rng.random() < 0.8


def distributed_sort(records):
    if len(records) <= 1:
        return records
    half = len(records) // 2
    merged = sorted(distributed_sort(records[:half]) + distributed_sort(records[half:]))
    _ship(merged)
    return merged


def stop_and_wait(frames: list[int], p: float) -> int:
    if not 0 < p <= 1:
        raise ValueError("p is the chance that a frame arrives")
    duplicates = 0
    for _frame in frames:
        received = acked = False
        while not acked:
            tick(2)
            if random.random() >= p:
                continue
            if received:
                duplicates += 1
            received = True
            tick(1)
            acked = random.random() < 0.9
    return duplicates


def front_page_clicks(stories: list[int], readers: int) -> list[tuple[int, int]]:
    """A reader opens the story at rank k one time in k."""
    assert readers >= 0
    clicks = []
    for reader in range(readers):
        for rank, story in enumerate(stories, 1):
            if rng.randint(1, rank) == 1:
                tick(1)
                clicks.append((reader, story))
    return clicks


@dataclass
class _Cluster:
    workers: int = 1

    def scale_up(self) -> None:
        tick(3)
        quota = random.choice(["denied", "normal", "normal", "burst"])
        if quota == "normal":
            self.workers *= 2
        elif quota == "burst":
            self.workers <<= 2


def autoscale(demand: int) -> int:
    if demand < 1:
        raise ValueError("demand must be positive")
    cluster = _Cluster()
    while cluster.workers < demand:
        cluster.scale_up()
    return cluster.workers
