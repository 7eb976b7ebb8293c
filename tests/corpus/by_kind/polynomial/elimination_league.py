import random
from random import randrange

from tachis_py import tick


def elimination_league(teams: list[int]) -> list[int]:
    remaining = teams[:]
    while len(remaining) > 1:
        for home in range(len(remaining)):
            for away in range(len(remaining)):
                if home != away:
                    tick(1)
        relegation = random.choice([True, False])
        if relegation:
            remaining.pop(randrange(len(remaining)))
    return remaining
