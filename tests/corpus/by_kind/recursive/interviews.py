from random import random

from tachis_py import tick


def _survivors(n):
    if n <= 0:
        return 0
    return _survivors(n - 1) + (1 if random() < 0.6 else 0)


def interviews(applicants):
    second = _survivors(applicants)
    tick(2 * second)
    final = _survivors(second)
    tick(5 * final)
    return final
