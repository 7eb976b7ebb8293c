import random as rand

from tachis_py import tick


def train(epochs, batches, width):
    assert min(epochs, batches, width) >= 0
    epoch = 0
    while epoch < epochs:
        for _ in range(batches):
            tick(width if rand.getrandbits(1) else 1)
        diverged = rand.random() < 0.2
        if not diverged:
            epoch += 1
