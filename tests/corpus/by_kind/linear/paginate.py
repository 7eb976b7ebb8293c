import random

from tachis_py import tick


def paginate(total):
    for _offset in range(0, total, 20):
        ok = False
        while not ok:
            tick(3)
            ok = random.random() > 0.25
        tick(1)
