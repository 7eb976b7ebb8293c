import random

from tachis_py import tick


def spread_rumour(people):
    assert people >= 2
    informed = 1
    while informed < people:
        tick(1)
        caller = random.randrange(people)
        callee = random.randrange(people)
        if caller < informed <= callee:
            informed += 1
    return informed
