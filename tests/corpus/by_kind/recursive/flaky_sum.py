from random import randrange

from tachis_py import tick


def flaky_sum(values: list[int], total: int = 0) -> int:
    if not values:
        return total
    tick(len(values))
    if randrange(5) == 0:
        return flaky_sum(values, total)
    return flaky_sum(values[1:], total=total + values[0])
