import random

from tachis_py import tick


def dance(people):
    leaders = followers = 0
    for _ in people:
        if random.random() < 0.4:
            leaders += 1
        else:
            followers += 1
    pairs = [(a, b) for a in range(leaders) for b in range(followers)]
    tick(len(pairs))
    return pairs
