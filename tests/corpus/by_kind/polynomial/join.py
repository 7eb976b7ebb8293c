import random as rand

from tachis_py import tick


def join(orders, customers):
    recent = [o for o in orders if rand.random() < 0.4]
    matches = 0
    for o in recent:
        for c in customers:
            tick(1)
            if o == c:
                matches += 1
    return matches
