import random

from tachis_py import tick


def _throw():
    tick(1)
    return sum(random.randint(1, 6) for _ in range(2))


def _pass_line_wins():
    point = _throw()
    if point in {7, 11}:
        return True
    if point in {2, 3, 12}:
        return False
    while (total := _throw()) != 7:
        if total == point:
            return True
    return False


def craps_evening(bets, stake):
    assert bets >= 0 and stake > 0
    balance = 0
    for _ in range(bets):
        balance += stake if _pass_line_wins() else -stake
    return balance
