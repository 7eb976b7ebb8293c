from random import choice

from tachis_py import tick


def zip_merge_lanes(left: list[int], right: list[int]) -> list[int]:
    road = []
    i = j = 0
    while i < len(left) and j < len(right):
        tick(1)
        if choice("LR") == "L":
            road.append(left[i])
            i += 1
        else:
            road.append(right[j])
            j += 1
    return road + left[i:] + right[j:]
