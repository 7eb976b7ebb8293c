import random

from tachis_py import tick


def break_chocolate(squares):
    assert squares >= 1
    if squares == 1:
        return
    cut = random.randint(1, squares - 1)
    tick(1 + random.getrandbits(1))
    break_chocolate(cut)
    break_chocolate(squares - cut)
