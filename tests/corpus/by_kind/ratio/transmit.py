from random import random

from tachis_py import tick


def transmit(frames, loss):
    if not 0 <= loss < 1:
        raise ValueError("loss must be in [0, 1)")
    for _ in frames:
        tick(1)
        while random() < loss:
            tick(1)
