import random

from tachis_py import tick


def seeks(tracks, requests):
    """The head goes home after each read."""
    if tracks < 1 or requests < 0:
        raise ValueError("bad geometry")
    while requests:
        first = random.randrange(tracks)
        last = random.randint(first, tracks)
        tick(first + last)
        requests -= 1
