import random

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
