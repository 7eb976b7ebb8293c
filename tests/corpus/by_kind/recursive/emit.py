from random import randint, random

from tachis_py import tick


def _operand(budget):
    tick(1)
    if random() < 0.5:
        return _operand(budget)
    return emit(budget - 2)


def emit(budget):
    if budget < 1:
        return budget
    tick(1)
    return emit(budget - 1) if randint(1, 3) == 1 else _operand(budget)
