from random import randint

from tachis_py import tick


def _throw():
    tick(1)
    return randint(1, 6) + randint(1, 6)


def pass_line_bet():
    point = _throw()
    if point in (7, 11):
        return "win"
    if point in {2, 3, 12}:
        return "lose"
    while (total := _throw()) != point:
        if total == 7:
            return "lose"
    return "win"
