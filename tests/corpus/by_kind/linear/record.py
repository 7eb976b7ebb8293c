import random

from tachis_py import tick


class _Vector:
    def __init__(self):
        self.size = 0
        self.spare = 0

    def push(self):
        if self.spare == 0:
            tick(9)
            self.spare = 4
        self.spare -= 1
        self.size += 1
        tick(1)


def record(samples):
    v = _Vector()
    for _ in range(samples):
        if random.getrandbits(3) < 5:
            v.push()
    return v.size
