import random

from tachis_py import tick


def grow_window(target):
    assert target >= 1
    window = 1
    while window < target:
        acked = random.random() < 0.75
        tick(2 if acked else 5)
        if acked:
            window <<= 1
    return window
