import random as rnd

from tachis_py import tick


def _pig_turn(rolls=3):
    pot = 0
    for _ in range(rolls):
        tick(1)
        face = rnd.randint(1, 6)
        if face == 1:
            return None
        pot += face
    return pot


def solitaire_pig(target):
    assert target > 0, "nothing to play for"
    banked = busts = 0
    while banked < target:
        pot = _pig_turn()
        if pot is None:
            busts += 1
        else:
            banked += pot
    return busts
