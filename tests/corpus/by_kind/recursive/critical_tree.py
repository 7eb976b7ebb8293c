from random import randint

from tachis_py import tick


def critical_tree(depth):
    tick(1)
    if depth <= 0:
        return 1
    size = 1
    if randint(0, 1):
        size += critical_tree(depth - 1)
    if randint(0, 1):
        size += critical_tree(depth - 1)
    return size
