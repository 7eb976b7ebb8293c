import random

from tachis_py import tick


def audit(rows):
    picked = [r for r in rows if random.randrange(5) == 0]
    for _ in picked:
        tick(7)
    return picked
