from collections import defaultdict
from random import random

from tachis_py import tick


def _friendships(people):
    friends = defaultdict(list)
    for a in range(people):
        for b in range(a + 1, people):
            if random() < 0.3:
                friends[a].append(b)
                friends[b].append(a)
    return friends


def send_greetings(people):
    if people < 1:
        raise ValueError("nobody to greet")
    friends = _friendships(people)
    inbox = [0] * people
    for sender in range(people):
        tick(1)
        for friend in friends[sender]:
            tick(1)
            inbox[friend] += 1
    return max(inbox)
