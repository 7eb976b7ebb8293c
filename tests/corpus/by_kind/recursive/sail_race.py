from random import randint

from tachis_py import tick


def _exploding_d6():
    face = randint(1, 6)
    return face + _exploding_d6() if face == 6 else face


def _best_of_two_d4():
    return max(randint(1, 4), randint(1, 4))


def sail_race(legs):
    logged = 0
    for _ in range(legs):
        distance = _exploding_d6() + _best_of_two_d4()
        logged += distance
        while distance > 0:
            tick(1)
            distance -= 1
    return logged
