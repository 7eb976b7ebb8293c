import random as rnd
from dataclasses import dataclass

from tachis_py import tick


@dataclass
class _Player:
    name: str
    marbles: int

    def pay(self, other: "_Player") -> None:
        self.marbles -= 1
        other.marbles += 1


def playground_marbles(mine: int, yours: int) -> str:
    assert mine > 0
    assert yours > 0
    me, you = _Player("me", mine), _Player("you", yours)
    beats = {"rock": "scissors", "paper": "rock", "scissors": "paper"}
    hands = ("rock", "paper", "scissors")
    while me.marbles and you.marbles:
        tick(1)
        my_hand, your_hand = rnd.choice(hands), rnd.choice(hands)
        if beats[my_hand] == your_hand:
            you.pay(me)
        elif beats[your_hand] == my_hand:
            me.pay(you)
    return me.name if me.marbles else you.name
