from itertools import combinations
from random import random as rand

from tachis_py import tick


def random_friendships(people: int) -> list[tuple[int, int]]:
    assert people >= 0
    edges = []
    for a, b in combinations(range(people), 2):
        tick(1)
        if rand() < 0.3:
            tick(2)
            edges.append((a, b))
    return edges
