from random import choice

from tachis_py import tick


def riffle(left: list[int], right: list[int]) -> list[int]:
    i = j = 0
    deck = []
    while i < len(left) and j < len(right):
        tick(1)
        if choice("LR") == "L":
            deck.append(left[i])
            i += 1
        else:
            deck.append(right[j])
            j += 1
    deck.extend(left[i:])
    deck.extend(right[j:])
    return deck
