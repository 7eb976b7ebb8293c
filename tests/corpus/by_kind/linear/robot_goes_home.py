import random

from tachis_py import tick


def robot_goes_home(x: int, y: int) -> None:
    while x or y:
        tick(1)
        if random.randrange(4) == 0:
            continue  # the wheels slipped
        if x != 0:
            x += -1 if x > 0 else 1
        else:
            y += -1 if y > 0 else 1
