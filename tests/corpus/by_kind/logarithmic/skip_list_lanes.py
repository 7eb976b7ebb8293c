import random

from tachis_py import tick


def _tower_height():
    height = 1
    while random.getrandbits(1):
        height += 1
    return height


def skip_list_lanes(keys: list[int]) -> list[list[int]]:
    assert len(keys) > 0
    lanes = []
    for key in sorted(keys):
        height = _tower_height()
        while len(lanes) < height:
            tick(1)  # a new head node
            lanes.append([])
        for level in range(height):
            lanes[level].append(key)
    return lanes
