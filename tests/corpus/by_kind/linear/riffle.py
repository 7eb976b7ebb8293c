import random

from tachis_py import tick


def riffle(left, right):
    deck = []
    while left and right:
        tick(1)
        if random.random() < 0.5:
            deck.append(left.pop())
        else:
            deck.append(right.pop())
    return deck
