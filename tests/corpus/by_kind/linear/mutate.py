import random

from tachis_py import tick


def mutate(genes):
    for i, g in enumerate(genes):
        tick(1)
        if random.random() >= 0.05:
            continue
        genes[i] = 1 - g
        tick(10)
