import random
from random import randint

from tachis_py import tick


def sparse_table(n):
    table = {}
    for i in range(n):
        if random.getrandbits(2) == 3:
            table[i] = randint(1, 9)
    tick(6 * len(table))
    return table
