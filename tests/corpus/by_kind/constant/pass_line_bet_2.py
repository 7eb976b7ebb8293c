from random import randint

from tachis_py import tick


def _throw():
    tick(1)
    return randint(1, 6) + randint(1, 6)


def pass_line_bet():
    point = _throw()
    if point in (7, 11):
        return True
    if point in (2, 3, 12):
        return False
    while (total := _throw()) != point:
        if total == 7:
            return False
    return True
