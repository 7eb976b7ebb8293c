import random
from random import randint

from tachis_py import tick


class _Dungeon:
    def __init__(self, floors):
        self.floors = floors

    def carve(self, depth=0):
        tick(1)
        rooms = 1
        if depth < self.floors:
            for _stair in range(randint(0, 2)):
                rooms += self.carve(depth + 1)
        return rooms


def generate_dungeon(floors):
    assert floors >= 0
    rooms = _Dungeon(floors).carve()
    furniture = []
    while len(furniture) < rooms:
        tick(2)
        furniture.append(random.choice(("chest", "trap", "altar")))
    return furniture
