import random
from random import randint

from tachis_py import tick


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
