from random import randint

from tachis_py import tick


class _Monster:
    def __init__(self, hit_points, armour):
        self.hit_points = hit_points
        self.armour = armour

    def is_alive(self):
        return self.hit_points > 0

    def wound(self, damage):
        self.hit_points = max(0, self.hit_points - damage)


def boss_fight(hit_points: int) -> int:
    if hit_points <= 0:
        raise ValueError("the boss must start alive")
    boss = _Monster(hit_points, armour=8)
    criticals = 0
    while boss.is_alive():
        tick(1)
        to_hit = randint(1, 20)
        if to_hit < boss.armour:
            continue
        damage = randint(1, 6) + 2
        if to_hit == 20:
            criticals += 1
            damage += randint(1, 6)
        boss.wound(damage)
    return criticals
