import random

from tachis_py import tick


def carve_dungeon(width: int) -> list[tuple[int, bool]]:
    assert width >= 1
    rooms = []

    def split(left, right):
        if right - left == 1:
            has_chest = random.random() < 0.2
            if has_chest:
                tick(5)
            rooms.append((left, has_chest))
            return
        tick(2)  # a wall and its door
        wall = random.randint(left + 1, right - 1)
        split(left, wall)
        split(wall, right)

    split(0, width)
    return rooms
