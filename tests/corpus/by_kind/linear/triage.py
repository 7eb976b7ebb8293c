from random import randrange
from random import random as uniform01

from tachis_py import tick


def triage(patients):
    urgent, routine = [], []
    for p in patients:
        if uniform01() < 0.3:
            urgent.append(p)
        else:
            routine.append(p)
    while urgent:
        tick(5)
        p = urgent.pop()
        if randrange(2):
            routine.append(p)
    tick(2 * len(routine))
