import random
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class _Monster:
    name: str
    hp: int
    armour: int = 6

    def hurt(self, damage: int) -> None:
        self.hp = max(0, self.hp - damage)


def _d(sides: int) -> int:
    return random.randrange(1, sides + 1)


def boss_fight(hit_points: int) -> list[str]:
    if hit_points <= 0:
        raise ValueError("the boss must start alive")
    boss = _Monster("troll", hp=hit_points)
    log = []
    while boss.hp:
        tick(1)
        attack = _d(20)
        if attack < boss.armour:
            log.append("miss")
            continue
        damage = _d(6) + 2
        if attack == 20:
            damage *= 2
        boss.hurt(damage)
        log.append(f"{boss.name} takes {damage}")
    return log
