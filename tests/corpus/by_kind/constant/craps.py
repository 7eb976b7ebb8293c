from random import randint

from tachis_py import tick


def _two_dice():
    tick(1)
    return randint(1, 6) + randint(1, 6)


def craps():
    point = _two_dice()
    if point in (7, 11):
        return True
    if point in (2, 3, 12):
        return False
    while True:
        total = _two_dice()
        if total == point:
            return True
        if total == 7:
            return False
