import random as rng

from tachis_py import tick


def _ship(records):
    delivered = False
    while not delivered:
        tick(len(records))
        delivered = rng.random() < 0.8


def distributed_sort(records):
    if len(records) <= 1:
        return records
    half = len(records) // 2
    merged = sorted(distributed_sort(records[:half]) + distributed_sort(records[half:]))
    _ship(merged)
    return merged
