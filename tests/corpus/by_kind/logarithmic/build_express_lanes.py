import random

from tachis_py import tick


def build_express_lanes(keys: list[int]) -> list[list[int]]:
    """The levels of a skip list, at one allocation each."""
    assert len(keys) >= 1
    lanes = []
    lane = keys
    while lane:
        tick(1)
        lanes.append(lane)
        lane = [key for key in lane if random.random() < 0.5]
    return lanes
