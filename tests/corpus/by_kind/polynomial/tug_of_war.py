from random import randint

from tachis_py import tick


def tug_of_war(rope):
    assert rope > 0
    flag = 0
    while True:
        if abs(flag) >= rope:
            return flag > 0
        tick(1)
        flag += randint(0, 1) - randint(0, 1)
