"""Polynomial expected costs, up to degree three."""

import random
from random import getrandbits as bits

from tachis_py import tick


def bubble_passes(xs):
    end = len(xs) - 1
    while end > 0:
        for i in range(end):
            tick(1)
            if random.randrange(3) == 0:
                xs[i], xs[i + 1] = xs[i + 1], xs[i]
                tick(3)
        end -= 1


def seeks(tracks, requests):
    """The head goes home after each read."""
    if tracks < 1 or requests < 0:
        raise ValueError("bad geometry")
    while requests:
        first = random.randrange(tracks)
        last = random.randint(first, tracks)
        tick(first + last)
        requests -= 1


def drift_penalty(steps):
    offset = 0
    for _ in range(steps):
        offset += 2 * bits(1) - 1
        tick(offset * offset)
    return offset


def dance(people):
    leaders = followers = 0
    for _ in people:
        if random.random() < 0.4:
            leaders += 1
        else:
            followers += 1
    pairs = [(a, b) for a in range(leaders) for b in range(followers)]
    tick(len(pairs))
    return pairs


def _broadcast(peers):
    for _ in peers:
        tick(1)


def form_cluster(size):
    peers = set()
    while len(peers) < size:
        _broadcast(peers)
        if random.randint(1, 3) > 1:
            peers.add(len(peers))
    return peers


def eliminate(n):
    for pivot in range(n):
        for _row in range(pivot + 1, n):
            already_zero = random.random() < 0.25
            if not already_zero:
                tick(n - pivot)


def chocolate(rows, cols):
    assert rows >= 0 and cols >= 0
    while rows > 0 and cols > 0:
        if bits(1):
            rows -= 1
            tick(cols)
        else:
            cols -= 1
            tick(rows)
        tick(bits(1))


def fetch_stones(count, gap):
    assert count >= 0 and gap >= 0
    away = 0
    for _ in range(count):
        away += gap
        while True:
            tick(2 * away)
            if random.random() < 0.8:
                break


def stake_tax(chips, goal):
    assert 0 <= chips <= goal
    while chips not in (0, goal):
        tick(chips)
        if bits(1):
            chips += 1
        else:
            chips -= 1
    return chips == goal
