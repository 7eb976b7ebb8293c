import random

from tachis_py import tick


def restaurant(guests):
    tables = []
    for i, guest in enumerate(guests):
        if random.randint(0, i) == i:
            tables.append(guest)
    for _ in tables:
        tick(4)
    return tables
