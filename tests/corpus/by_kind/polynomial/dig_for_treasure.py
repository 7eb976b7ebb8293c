from random import randrange
from typing import NamedTuple

from tachis_py import tick


class _Cell(NamedTuple):
    x: int
    y: int


def _any_cell(width, height):
    return _Cell(randrange(width), randrange(height))


def dig_for_treasure(width, height, chests):
    assert width > 0 and height > 0 and chests >= 0
    found = []
    while len(found) < chests:
        buried = _any_cell(width, height)
        while True:
            tick(1)
            if _any_cell(width, height) == buried:
                found.append(buried)
                break
    return found
