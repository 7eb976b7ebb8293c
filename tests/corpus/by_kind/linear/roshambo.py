import random

from tachis_py import tick

BEATS = {"rock": "scissors", "paper": "rock", "scissors": "paper"}


def roshambo(target):
    wins = 0
    while wins < target:
        mine = random.choice(["rock", "paper", "scissors"])
        yours = random.choice(["rock", "paper", "scissors"])
        if mine == yours:
            tick(1)
            continue
        tick(2)
        if BEATS[mine] == yours:
            wins += 1
