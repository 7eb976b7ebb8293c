import random

from tachis_py import tick


def bursty_link(frames: int) -> None:
    link = "up"
    while frames > 0:
        tick(1)
        if link == "up":
            frames -= 1
            if random.random() < 0.2:
                link = "down"
        elif random.random() < 0.25:
            link = "up"
