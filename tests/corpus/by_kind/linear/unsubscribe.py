from random import randrange as below

from tachis_py import tick


def unsubscribe(n):
    members = set(range(n))
    while members:
        tick(1)
        if below(3) == 0:
            members.pop()
            tick(2)
