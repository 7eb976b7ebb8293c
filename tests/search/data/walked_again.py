"""Trees and lists that are read more than once."""

from __future__ import annotations

import random
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class Tree:
    key: int
    left: Tree | None
    right: Tree | None


def _descend(tree: Tree | None) -> None:
    if tree is not None:
        tick(1)
        _descend(tree.left if random.getrandbits(1) else tree.right)


def probe_by_calls(tree: Tree | None, k: int) -> None:
    for _ in range(k):
        _descend(tree)


class Maze:
    def __init__(self) -> None:
        self.gate: Tree | None = None

    def probe(self, k: int) -> None:
        for _ in range(k):
            at = self.gate
            while at is not None:
                tick(1)
                at = at.left if random.random() < 0.5 else at.right


def _has(tree: Tree | None, key: int) -> bool:
    while tree is not None and tree.key != key:
        tick(1)
        tree = tree.left if key < tree.key else tree.right
    return tree is not None


def look_up_all(tree: Tree | None, keys: list[int]) -> list[bool]:
    return [_has(tree, key) for key in keys]


@dataclass
class Link:
    key: int
    rest: Link | None


def _length(link: Link | None) -> int:
    count = 0
    while link is not None:
        tick(1)
        count, link = count + 1, link.rest
    return count


def random_key(link: Link) -> int:
    for _ in range(random.randrange(_length(link))):
        tick(1)
        link = link.rest
    return link.key
