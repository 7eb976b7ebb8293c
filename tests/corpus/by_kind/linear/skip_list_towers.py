from random import Random

from tachis_py import tick

MAX_LEVEL = 4


def skip_list_towers(keys: list[int]) -> list[tuple[int, int]]:
    rng = Random(2024)
    towers = []
    for key in keys:
        height = 1
        while height < MAX_LEVEL and rng.getrandbits(1):
            height += 1
        tick(height)  # one pointer a level
        towers.append((key, height))
    return towers
