import random

from tachis_py import tick


def review_queue(patches: list[int]) -> list[int]:
    waiting = patches[:]
    merged = []
    while waiting:
        patch = waiting.pop(0)
        tick(1)
        if random.randrange(5) < 2:
            waiting.append(patch)
        else:
            merged.append(patch)
    return merged
