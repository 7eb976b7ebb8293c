import random
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class _Cluster:
    workers: int = 1

    def scale_up(self) -> None:
        tick(3)
        quota = random.choice(["denied", "normal", "normal", "burst"])
        if quota == "normal":
            self.workers *= 2
        elif quota == "burst":
            self.workers <<= 2


def autoscale(demand: int) -> int:
    if demand < 1:
        raise ValueError("demand must be positive")
    cluster = _Cluster()
    while cluster.workers < demand:
        cluster.scale_up()
    return cluster.workers
