import random

from tachis_py import tick


def loot(gold, price):
    chests = 0
    while not gold >= 2 * price:
        (coins,) = random.choices([0, 2, 10], weights=[5, 4, 1])
        gold += coins
        chests += 1
        tick(3)
    return chests
