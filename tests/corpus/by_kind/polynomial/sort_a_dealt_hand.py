from random import shuffle

from tachis_py import tick


def sort_a_dealt_hand(size: int) -> list[int]:
    assert size >= 0
    hand = list(range(size))
    shuffle(hand)
    for i in range(1, len(hand)):
        card = hand[i]
        j = i - 1
        while j >= 0 and hand[j] > card:
            tick(1)
            hand[j + 1] = hand[j]
            j -= 1
        hand[j + 1] = card
    return hand
