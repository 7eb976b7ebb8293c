from dataclasses import dataclass
from random import random as uniform01

from tachis_py import tick


@dataclass
class _Link:
    delivery: float
    lost: int = 0

    def transmit(self, size: int) -> bool:
        tick(size)
        if uniform01() < self.delivery:
            return True
        self.lost += 1
        return False


def stop_and_wait(frames: list[int], delivery: float) -> int:
    if not 0 < delivery <= 1:
        raise ValueError("delivery must be in (0, 1]")
    link = _Link(delivery)
    while not link.transmit(1):
        pass  # handshake
    for _ in frames:
        acked = False
        while not acked:
            acked = link.transmit(8)
    return link.lost
