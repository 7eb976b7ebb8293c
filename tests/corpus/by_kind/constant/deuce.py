import random

from tachis_py import tick


def deuce():
    lead = 0
    while abs(lead) < 2:
        tick(1)
        lead += 1 if random.random() < 0.6 else -1
    return lead > 0
