from random import choice, randint

from tachis_py import tick


def boss_fight(shield, health):
    assert shield >= 0 and health >= 0
    while shield > 0:
        tick(1)
        shield -= choice((0, 2, 2, 4))
    alive = health > 0
    while alive:
        tick(2)
        damage = max(randint(1, 4), randint(1, 4))
        health -= damage
        alive = health > 0
