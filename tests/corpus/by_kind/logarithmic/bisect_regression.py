import random

from tachis_py import tick


def _build() -> bool:
    tick(1)
    return random.randrange(3) != 0


def bisect_regression(good: int, bad: int) -> int:
    if bad <= good:
        raise ValueError("the bad revision must come after the good one")
    while bad - good > 1:
        middle = (good + bad) // 2
        while not _build():
            print("flaky build, trying again at", middle)
        if random.getrandbits(1):
            good = middle
        else:
            bad = middle
    return bad
