from random import randint

from tachis_py import tick

XP_PER_LEVEL = 10


def grind_to_level(goal: int) -> int:
    assert goal >= 1
    level, xp = 1, 0
    while level < goal:
        tick(1)
        xp += randint(1, 5)
        needed = XP_PER_LEVEL * level
        if xp >= needed:
            xp -= needed
            level += 1
    return xp
