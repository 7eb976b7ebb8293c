import random

from tachis_py import tick


def stop_and_wait(frames: list[int], p: float) -> int:
    if not 0 < p <= 1:
        raise ValueError("p is the chance that a frame arrives")
    duplicates = 0
    for _frame in frames:
        received = acked = False
        while not acked:
            tick(2)
            if random.random() >= p:
                continue
            if received:
                duplicates += 1
            received = True
            tick(1)
            acked = random.random() < 0.9
    return duplicates
