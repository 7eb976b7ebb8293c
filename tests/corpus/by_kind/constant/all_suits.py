import random

from tachis_py import tick


def all_suits():
    seen = set()
    while len(seen) < 4:
        seen.add(random.randrange(4))
        tick(1)
