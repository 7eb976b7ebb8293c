import random

from tachis_py import tick


def fetch_stones(count, gap):
    assert count >= 0 and gap >= 0
    away = 0
    for _ in range(count):
        away += gap
        while True:
            tick(2 * away)
            if random.random() < 0.8:
                break
