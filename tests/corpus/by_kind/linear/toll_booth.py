import random

from tachis_py import tick


def _toll(axles):
    if axles > 3:
        return 9
    return 2 * axles


def toll_booth(morning, evening):
    for _ in range(morning):
        tick(_toll(random.randint(2, 5)))
    for _ in reversed(range(evening)):
        tick(_toll(random.choice([2, 2, 3])))
