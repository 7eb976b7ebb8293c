import random

from tachis_py import tick


def talent_show(acts: list[int]) -> int:
    remaining = acts[:]
    episodes = 0
    while remaining:
        episodes += 1
        tick(len(remaining))
        remaining = [act for act in remaining if random.random() > 0.4]
    return episodes
