from random import randrange

from tachis_py import tick


def align(i, j, score=0):
    if i <= 0 or j <= 0:
        return score
    tick(1)
    move = randrange(4)
    if move == 0:
        return align(i - 1, j, score - 1)
    if move == 1:
        return align(i, j - 2, score - 2)
    return align(i - 1, j - 1, score + 1)
