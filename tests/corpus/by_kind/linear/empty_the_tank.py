import random
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class _Tank:
    level: int
    pours: int = 0

    def is_empty(self) -> bool:
        return self.level <= 0

    def pour(self, amount: int) -> None:
        tick(1)
        self.level -= amount
        self.pours += 1


def empty_the_tank(litres: int) -> int:
    assert litres >= 0
    tank = _Tank(litres)
    while not tank.is_empty():
        tank.pour(random.randrange(2, 7))
    return tank.pours
