import random
from random import randrange as below

from tachis_py import tick


def _front_desk():
    tick(1)
    if random.random() < 0.5:
        return "answered"
    return _specialist()


def _specialist():
    tick(4)
    verdict = random.choice(["fixed", "fixed", "wrong queue", "bug"])
    if verdict == "wrong queue":
        return _front_desk()
    elif verdict == "bug":
        return _engineer()
    return verdict


def _engineer():
    tick(10)
    return _specialist() if below(3) == 0 else "patched"


def help_desk(ordinary: int, premium: int) -> list[str]:
    assert ordinary >= 0 and premium >= 0
    outcomes = [_front_desk() for _ in range(ordinary)]
    outcomes += [_specialist() for _ in range(premium)]
    return outcomes
