import random

from tachis_py import spec, tick


@spec(
    cost=lambda cards: len(cards) / 2,
    ensures=lambda cards, result: sorted(result) == sorted(cards),
)
def unriffle(cards: list[int]) -> list[int]:
    top, bottom = [], []
    for card in cards:
        if random.getrandbits(1):
            tick(1)
            top.append(card)
        else:
            bottom.append(card)
    return top + bottom


@spec(cost=lambda n: 2 * n, requires=lambda n: n >= 0)
def deal(n):
    while n > 0:
        tick(1)
        n -= random.randint(0, 1)


@spec(cost=13)
def cut_for_an_ace():
    tick(1)
    while random.randrange(13) != 0:
        tick(1)


@spec(cost=0)
def burn():
    tick(1)
