from random import randrange

from tachis_py import tick


def marbles(mine: int, yours: int) -> bool:
    assert mine >= 0 and yours >= 0
    while mine and yours:
        tick(1)
        my_die, your_die = randrange(3), randrange(3)
        if my_die > your_die:
            mine, yours = mine + 1, yours - 1
        elif my_die < your_die:
            mine, yours = mine - 1, yours + 1
    return mine > 0
