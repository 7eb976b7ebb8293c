import random
from random import randint

from tachis_py import tick


def _test_links(count: int) -> None:
    tick(count)
    if random.random() < 0.25:
        tick(count)  # one more pass confirms a doubtful reading


def _certify(lo: int, hi: int) -> None:
    if hi - lo < 2:
        return
    split = randint(lo + 1, hi - 1)
    _test_links((split - lo) * (hi - split))
    _certify(lo, split)
    _certify(split, hi)


def certify_mesh(nodes: int) -> None:
    if nodes < 1:
        raise ValueError("a mesh has at least one node")
    _certify(0, nodes)
