from random import randint as roll

from tachis_py import tick


def chop_tree(health, sharpness=3):
    def swing(bonus=0):
        nonlocal health
        tick(1)
        health -= roll(0, 2) + bonus

    while health > 0:
        if sharpness > 0:
            swing(bonus=2)
            sharpness -= 1
        else:
            swing()
