from random import randrange

from tachis_py import tick


def shrink_until_it_fits(side: int, target: int) -> int:
    assert 0 <= target <= side
    while side > target:
        tick(side**2)
        if randrange(3) != 0:
            side -= 1
    return side
