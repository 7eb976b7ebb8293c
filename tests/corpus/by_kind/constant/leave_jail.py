from random import randint

from tachis_py import tick


def leave_jail():
    """Three chances at a double, then the fine."""
    turn = 1
    while turn <= 3:
        tick(2)
        if randint(1, 6) == randint(1, 6):
            return turn
        turn += 1
    tick(50)
    return turn
