from random import randint

from tachis_py import tick


def _successes(dice):
    """Eight or more on a d10 succeeds, and each ten is rolled again."""
    if dice <= 0:
        return 0
    hits = tens = 0
    for _ in range(dice):
        tick(1)
        face = randint(1, 10)
        hits += face >= 8
        if face == 10:
            tens += 1
    return hits + _successes(tens)


def resolve_attack(strength, skill):
    assert strength >= 0 and skill >= 0
    wounds = _successes(strength) + _successes(skill)
    for _ in range(wounds):
        tick(randint(1, 6))
    return wounds
