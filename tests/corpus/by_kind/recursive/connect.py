from random import random

from tachis_py import tick


def _knock(tries, wait):
    tick(wait)
    if tries <= 1 or random() < 0.75:
        return wait
    return _knock(tries - 1, wait + 1)


def connect(hosts):
    return [_knock(5, 1) for _ in hosts]
