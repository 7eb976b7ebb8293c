from random import randint

from tachis_py import tick


def handshakes(invited):
    guests = sum(randint(0, 1) for _ in range(invited))
    for i in range(guests):
        for _ in range(i):
            tick(1)
