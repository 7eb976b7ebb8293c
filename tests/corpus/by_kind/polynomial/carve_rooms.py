import random
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class _Rect:
    w: int
    h: int

    def area(self) -> int:
        return self.w * self.h


def carve_rooms(rooms: int, max_w: int, max_h: int) -> int:
    assert rooms >= 0
    assert max_w >= 1 and max_h >= 1
    rng = random.Random()
    biggest = 0
    while rooms:
        room = _Rect(w=rng.randint(1, max_w), h=rng.randint(1, max_h))
        tick(room.area())
        if room.area() > biggest:
            biggest = room.area()
        rooms -= 1
    return biggest
