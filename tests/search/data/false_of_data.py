"""Claims about what containers hold, nodes, powers and roots. Each is false."""

from __future__ import annotations

import random
from dataclasses import dataclass

from tachis_py import harmonic, log2, size, spec, sqrt, tick


@spec(cost=lambda items: 2 * (len(items) + 1) * harmonic(len(items)) - 4 * len(items))
def quadratic_on_equal_keys(items: list[int]) -> list[int]:
    if len(items) < 2:
        return items
    rest = items[:]
    pivot = rest.pop(random.randrange(len(rest)))
    tick(len(rest))
    below, others = [x for x in rest if x < pivot], [x for x in rest if x >= pivot]
    return [*quadratic_on_equal_keys(below), pivot, *quadratic_on_equal_keys(others)]


@spec(requires=lambda n: n >= 1, cost=lambda n: n * harmonic(n) - 0.25)
def a_little_too_low(n: int) -> None:
    owned = [0] * n
    while 0 in owned:
        tick(1)
        owned[random.randrange(n)] += 1


@spec(requires=lambda n: n >= 1, cost=lambda n: n * harmonic(n))
def counts_up_to_zero(n: int) -> None:
    owned = [-1] * n
    while -1 in owned or 0 in owned:
        tick(1)
        owned[random.randrange(n)] += 1


@spec(
    requires=lambda n, width: n >= 0 and width >= 1,
    cost=lambda n, width: n * (n - 1) / (2 * width),
)
def aliased_rows(n: int, width: int) -> None:
    table = [[]] * width
    for key in range(n):
        bucket = random.choice(table)
        tick(len(bucket))
        bucket.append(key)


@dataclass
class Tree:
    left: Tree | None = None
    right: Tree | None = None


def _count(tree: Tree | None) -> None:
    if tree is not None:
        tick(1)
        _count(tree.left)
        _count(tree.right)


@spec(requires=lambda n: n >= 0, cost=lambda n: n)
def shared_node(n: int) -> None:
    tree = None
    for _ in range(n):
        tree = Tree(tree, tree)
    _count(tree)


@spec(cost=lambda tree: size(tree))
def cycle(tree: Tree) -> None:
    tree.left = tree
    node = tree
    while node:
        tick(1)
        node = node.left


@spec(cost=lambda tree: log2(size(tree) + 1))
def always_left(tree: Tree | None) -> None:
    while tree:
        tick(1)
        tree = tree.left


@spec(cost=lambda tree: 0.9 * log2(size(tree) + 1))
def short_descent(tree: Tree | None) -> None:
    while tree:
        tick(1)
        tree = random.choice((tree.left, tree.right))


@spec(requires=lambda depth: depth >= 0, cost=lambda depth: 3 * 1.4**depth - 2)
def small_base(depth: int) -> None:
    tick(1)
    if depth > 0 and random.randrange(4):
        small_base(depth - 1)
        small_base(depth - 1)


@spec(requires=lambda n: n >= 0, cost=lambda n: sqrt(n))
def root_rounded_down(n: int) -> None:
    d = 0
    while d * d <= n:
        tick(1)
        d += 1


@spec(cost=lambda scores: harmonic(len(scores)))
def ties_are_records(scores: list[int]) -> None:
    random.shuffle(scores)
    best = None
    for score in scores:
        if best is None or score >= best:
            tick(1)
            best = score


@spec(cost=lambda cards: len(cards))
def too_few_shuffles(cards: list[int]) -> None:
    while any(cards[i] > cards[i + 1] for i in range(len(cards) - 1)):
        tick(1)
        random.shuffle(cards)


@spec(requires=lambda days: days >= 1, cost=lambda days: sqrt(days))
def repeats_later(days: int) -> None:
    seen = set()
    while (day := random.randrange(days)) not in seen:
        tick(1)
        seen.add(day)


@dataclass
class Cursor:
    key: tuple[int, int]
    next: Cursor | None


@spec(cost=lambda rows: len(rows))
def visits_every_item(rows: list[list[int]]) -> None:
    stack = None
    for number, row in enumerate(rows):
        if row:
            stack = Cursor((number, 0), stack)
    while stack:
        tick(1)
        (number, place), stack = stack.key, stack.next
        if place + 1 < len(rows[number]):
            stack = Cursor((number, place + 1), stack)
