from random import randint

from tachis_py import tick


def elect_leader(candidates):
    assert candidates >= 1
    rounds = 0
    while candidates > 1:
        tick(2)
        rounds += 1
        # Everyone ranked above a randomly chosen candidate withdraws.
        candidates = randint(1, candidates)
    return rounds
