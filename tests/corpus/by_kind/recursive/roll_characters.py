import random
from random import randrange

from tachis_py import tick


def _sample_until(draw, accept):
    tick(1)
    value = draw()
    return value if accept(value) else _sample_until(draw, accept)


def roll_characters(players):
    stats = []
    for _ in range(players):
        strength = _sample_until(lambda: random.randint(1, 6), lambda v: v >= 3)
        luck = _sample_until(lambda: randrange(10), lambda v: v % 5 == 0)
        stats.append((strength, luck))
    return stats
