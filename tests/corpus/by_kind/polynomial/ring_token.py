import random as rand

from tachis_py import tick


def ring_token(n, start):
    if not 0 <= start < n:
        raise ValueError("no such station")
    at = start
    while at != 0:
        tick(1)
        at = (at + rand.choice([-1, 1])) % n
