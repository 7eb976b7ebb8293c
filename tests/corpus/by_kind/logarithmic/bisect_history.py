import random

from tachis_py import tick


def _is_broken(commit, culprit):
    for _ in range(3):
        tick(5)
        if random.random() >= 0.2:
            break
    else:
        tick(25)  # three inconclusive builds: somebody checks it locally
    return commit >= culprit


def bisect_history(good: int, bad: int) -> int:
    assert good < bad
    culprit = random.randint(good + 1, bad)
    while bad - good > 1:
        middle = (good + bad) // 2
        if _is_broken(middle, culprit):
            bad = middle
        else:
            good = middle
    return bad
