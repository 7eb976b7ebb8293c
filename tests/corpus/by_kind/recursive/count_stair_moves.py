from random import choice

from tachis_py import tick


def count_stair_moves(stairs: int) -> int:
    if stairs <= 0:
        return 0
    tick(1)
    return 1 + count_stair_moves(stairs - choice((1, 1, 2, 4)))
