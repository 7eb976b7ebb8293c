from random import randint

from tachis_py import tick


def rumour(people):
    if people < 2:
        raise ValueError("nobody to tell")
    informed = 1
    while informed < people:
        caller, callee = randint(1, people), randint(1, people)
        tick(1)
        if caller <= informed < callee:
            informed += 1
