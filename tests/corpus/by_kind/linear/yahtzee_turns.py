import random

from tachis_py import tick


def yahtzee_turns(turns):
    rng = random.Random()
    for _ in range(turns):
        dice = [rng.randint(1, 6) for _ in range(3)]
        tick(sum(dice))
