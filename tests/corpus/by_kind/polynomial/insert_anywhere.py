from random import randint

from tachis_py import tick


def insert_anywhere(cards: list[int]) -> list[int]:
    """Shuffle by insertion, paying for every card that has to move up."""
    deck: list[int] = []
    for card in cards:
        position = randint(0, len(deck))
        tick(len(deck) - position)
        deck.insert(position, card)
    return deck
