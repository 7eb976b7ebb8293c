from dataclasses import dataclass
from random import randint

from tachis_py import tick


@dataclass
class _Monster:
    hp: int
    armour: int = 9

    def alive(self) -> bool:
        return self.hp > 0

    def wound(self, damage: int) -> None:
        self.hp = max(0, self.hp - damage)


def slay_troll(hit_points: int) -> int:
    if hit_points <= 0:
        raise ValueError("the troll is already dead")
    troll = _Monster(hit_points)
    crits = 0
    while troll.alive():
        tick(1)
        roll = randint(1, 20)
        if roll == 20:
            crits += 1
            troll.wound(randint(1, 6) + randint(1, 6))
        elif roll >= troll.armour:
            troll.wound(randint(1, 6))
    return crits
