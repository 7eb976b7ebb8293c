"""Claims about arithmetic on real draws. Each is a little too low."""

import random

from tachis_py import spec, tick


@spec(cost=1.27)
def disc() -> None:
    while True:
        tick(1)
        x, y = random.uniform(-1, 1), random.uniform(-1, 1)
        if x * x + y * y <= 1:
            return


@spec(requires=lambda litres: litres >= 0, cost=lambda litres: litres / 2 + 0.6)
def tank(litres: int) -> None:
    level = 0.0
    while level < litres:
        tick(1)
        level += random.uniform(0, 4)


@spec(cost=100)
def never_apart() -> None:
    while True:
        tick(1)
        x = random.random()
        if x - x > 0:
            return


@spec(cost=1.99)
def opposite_signs() -> None:
    while random.uniform(-1, 1) * -random.uniform(-3, 3) <= 0:
        tick(2)
