import random

from tachis_py import tick


def slotted_channel(frames: list[int], p: float) -> int:
    if not 0 < p <= 1:
        raise ValueError("p must be in (0, 1]")

    def seize_channel():
        idle = False
        while not idle:
            tick(1)
            idle = random.random() < p

    delivered = 0
    while delivered < len(frames):
        seize_channel()
        tick(4)
        garbled = random.randrange(10) == 0
        if not garbled:
            delivered += 1
    return delivered
