import random

from tachis_py import tick


def random_graph(n):
    edges = []
    for u in range(n):
        for v in range(u + 1, n):
            if random.random() < 0.3:
                tick(2)
                edges.append((u, v))
    return edges
