import random
from random import randint

from tachis_py import tick


def partition_corridor(start: int, end: int) -> int:
    """Put up walls until no room is longer than one cell; return the room count."""
    assert start < end
    if end - start == 1:
        tick(3 if random.random() < 0.25 else 1)
        return 1
    wall = randint(start + 1, end - 1)
    tick(2)
    return partition_corridor(start, wall) + partition_corridor(wall, end)
