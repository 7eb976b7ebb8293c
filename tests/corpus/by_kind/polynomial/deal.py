import random as rand

from tachis_py import tick


def deal(cards):
    hand = []
    while cards:
        i = rand.randrange(len(cards))
        tick(i + 1)
        hand.append(cards.pop(i))
    return hand
