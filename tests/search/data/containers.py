"""Costs that turn on what containers hold, on linked nodes, or on a power or a root."""

import random

from tachis_py import tick


def coupons_by_count(n: int) -> None:
    seen = [0 for _ in range(n)]
    while seen.count(0) > 0:
        tick(1)
        seen[random.randint(0, n - 1)] = 1


def fifty_coupons() -> None:
    seen = [False] * 50
    while False in seen:
        tick(1)
        seen[random.randrange(50)] = True


class Node:
    def __init__(self, key):
        self.key = key
        self.left = None
        self.right = None


def merge(a, b):
    if a is None or b is None:
        return a or b
    if b.key < a.key:
        return merge(b, a)
    tick(1)
    if random.random() < 0.5:
        a.left = merge(a.left, b)
    else:
        a.right = merge(a.right, b)
    return a


class Heap:
    def __init__(self):
        self.root = None

    def add(self, key):
        self.root = merge(Node(key), self.root)


def nodes(tree):
    if tree is None:
        return 0
    tick(1)
    return 1 + nodes(tree.left) + nodes(tree.right)


class Link:
    def __init__(self, value: int, after: "Link | None" = None) -> None:
        self.value = value
        self.next = after


def reverse(head: Link | None) -> Link | None:
    done = None
    while head is not None:
        tick(1)
        head.next, done, head = done, head, head.next
    return done


def hanoi(n: int) -> None:
    if n > 0:
        hanoi(n - 1)
        tick(1)
        hanoi(n - 1)


def sixes(k: int) -> None:
    run = 0
    while run < k:
        tick(1)
        run = run + 1 if random.randint(1, 6) == 6 else 0


def lazy_root(n: int) -> None:
    assert n >= 0
    d = 0
    while d * d < n:
        tick(1)
        d += random.randint(0, 1)


def pick_another(count: int, current: int) -> None:
    assert count >= 2 and 0 <= current < count
    while random.randrange(count) == current:
        tick(1)


def new_lows(prices: list[int]) -> None:
    random.shuffle(prices)
    lowest = 0
    for i in range(len(prices)):
        if i == 0 or prices[i] < lowest:
            tick(1)
            lowest = prices[i]


def tries_at_falling(cards: list[int]) -> None:
    while not all(cards[i] <= cards[i - 1] for i in range(1, len(cards))):
        tick(1)
        random.shuffle(cards)


def tries_until_equal(cards: list[int]) -> None:
    while cards != sorted(cards):
        tick(1)
        random.shuffle(cards)


def _never_falls(cards):
    last = None
    for card in cards:
        if last is not None and card < last:
            return False
        last = card
    return True


def tries_with_the_last(cards: list[int]) -> None:
    while not _never_falls(cards):
        tick(1)
        random.shuffle(cards)


def coupons_by_sum(n: int) -> None:
    seen = [False] * n
    while sum(seen) < n:
        tick(1)
        seen[random.randrange(n)] = True


def probe_half_empty(table: list[int]) -> None:
    assert 2 * table.count(0) >= len(table) > 0
    while table[random.randrange(len(table))] != 0:
        tick(1)


def scan_random_rows(rows: list[list[int]], k: int) -> None:
    for _ in range(k):
        for _ in random.choice(rows):
            tick(1)


def keep_one(head) -> None:
    seen = 0
    while head:
        seen += 1
        if random.randrange(seen) == 0:
            tick(1)
        head = head.next
