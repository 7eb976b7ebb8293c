from random import random as uniform01

from tachis_py import tick


def crossover(mother, father):
    child = []
    for a, b in zip(mother, father):
        if uniform01() < 0.25:
            tick(5)
            child.append(b)
        else:
            tick(1)
            child.append(a)
    return child
