from random import randint, randrange

from tachis_py import tick


def bake(flour, eggs, sugar):
    cakes = 0
    while min(flour, eggs, sugar) > 0:
        flour -= randint(2, 4)
        eggs -= 1 + (randrange(4) == 0)
        sugar -= randint(0, 2)
        cakes += 1
        tick(1)
    return cakes
