import random

from tachis_py import tick


def raffle_winners(tickets: int, prizes: int) -> list[int]:
    assert 0 <= prizes <= tickets
    winners = set()
    while len(winners) < prizes:
        tick(1)
        winners.add(random.randint(1, tickets))
    return sorted(winners)
