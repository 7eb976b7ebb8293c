import random

from tachis_py import tick


def bisect_with_flaky_builds(good, bad):
    if good >= bad:
        raise ValueError("the good commit must come first")
    while bad - good > 1:
        middle = (good + bad) // 2
        tick(1)
        if random.random() < 0.2:
            continue  # the build broke, so try again
        if random.getrandbits(1):
            good = middle
        else:
            bad = middle
    return bad
