import random

from tachis_py import tick


def fork_join_sum(values: list[int]) -> int:
    if not values:
        return 0
    if len(values) == 1:
        tick(2)
        if random.random() < 0.2:  # the worker was pre-empted
            return fork_join_sum(values)
        return values[0]
    cut = random.randrange(1, len(values))
    tick(1)
    return fork_join_sum(values[:cut]) + fork_join_sum(values[cut:])
