import random as rng

from tachis_py import tick


def handovers(nodes, p):
    if nodes < 0 or not 0 < p <= 1:
        raise ValueError("bad arguments")
    rounds = 0
    while nodes > 0:
        rounds += 1
        if rng.randrange(nodes) == 0:
            tick(1)
            while not rng.random() < p:
                tick(1)
        nodes -= 1
    return rounds
