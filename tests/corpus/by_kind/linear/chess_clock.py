import random

from tachis_py import tick


def chess_clock(seconds: int) -> bool:
    white = True
    while seconds > 0:
        if white:
            seconds -= random.randint(1, 5)
            tick(1)
        else:
            seconds -= random.randint(0, 2)
            tick(2)
        white = not white
    return white
