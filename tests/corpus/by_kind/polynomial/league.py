import random as rand

from tachis_py import tick


def league(teams):
    for home in range(teams):
        for away in range(teams):
            if home == away:
                continue
            tick(1)
            while rand.randrange(4) == 0:
                tick(1)
