"""Quadratic and cubic expected costs."""

import random as rand

from tachis_py import tick


def league(teams):
    for home in range(teams):
        for away in range(teams):
            if home == away:
                continue
            tick(1)
            while rand.randrange(4) == 0:
                tick(1)


def deal(cards):
    hand = []
    while cards:
        i = rand.randrange(len(cards))
        tick(i + 1)
        hand.append(cards.pop(i))
    return hand


def join(orders, customers):
    recent = [o for o in orders if rand.random() < 0.4]
    matches = 0
    for o in recent:
        for c in customers:
            tick(1)
            if o == c:
                matches += 1
    return matches


def crop(w, h):
    assert w >= 1 and h >= 1
    cw, ch = rand.randint(1, w), rand.randint(1, h)
    for _y in range(ch):
        for _x in range(cw):
            tick(1)
    return cw, ch


def ring_token(n, start):
    if not 0 <= start < n:
        raise ValueError("no such station")
    at = start
    while at != 0:
        tick(1)
        at = (at + rand.choice([-1, 1])) % n


def fill_intervals(n):
    for span in range(1, n + 1):
        for _left in range(n - span + 1):
            tick(rand.randint(0, 2 * span))


class _Journal:
    def __init__(self):
        self.entries = []

    def add(self, entry):
        self.entries.append(entry)

    def backup(self):
        tick(len(self.entries))


def keep_journal(days):
    journal = _Journal()
    for day in range(days):
        journal.add(day)
        if rand.randrange(7) == 0:
            journal.backup()


def repay(debt, fee):
    assert debt >= 0 and fee >= 0
    while debt:
        tick(debt + fee)
        paid = rand.randint(0, 2)
        debt = max(debt - paid, 0)


def train(epochs, batches, width):
    assert min(epochs, batches, width) >= 0
    epoch = 0
    while epoch < epochs:
        for _ in range(batches):
            tick(width if rand.getrandbits(1) else 1)
        diverged = rand.random() < 0.2
        if not diverged:
            epoch += 1
