from random import randint as roll

from tachis_py import tick


def _two_dice():
    tick(1)
    return roll(1, 6) + roll(1, 6)


def craps():
    point = _two_dice()
    if point in (7, 11):
        return True
    if point in (2, 3, 12):
        return False
    while (total := _two_dice()) != point:
        if total == 7:
            return False
    return True
