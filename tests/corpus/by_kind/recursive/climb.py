import random

from tachis_py import tick


def climb(pitches):
    """A fall costs one pitch, which has to be climbed again."""
    if pitches <= 0:
        return
    tick(2)
    if random.random() < 0.2:
        climb(1)
        climb(1)
    climb(pitches - 1)
