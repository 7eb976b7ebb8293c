import random
from dataclasses import dataclass
from random import randrange as below

from tachis_py import tick


@dataclass
class _Player:
    hp: int
    hits: int = 0


def duel(hp1, hp2):
    knight, troll = _Player(hp1), _Player(hp2)
    while knight.hp > 0 and troll.hp > 0:
        tick(1)
        troll.hp -= random.randint(1, 3)
        knight.hits += 1
        if below(2) == 0:
            knight.hp -= 1
    return knight.hits
