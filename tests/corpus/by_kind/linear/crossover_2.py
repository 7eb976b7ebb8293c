import random

from tachis_py import tick


def crossover(mother: list[int], father: list[int]) -> list[int]:
    rng = random.Random(2024)
    child = []
    for left, right in zip(mother, father):
        gene = left if rng.getrandbits(1) else right
        tick(1)
        if rng.randrange(10) == 0:
            gene += 1
            tick(3)
        child.append(gene)
    return child
