import random

from tachis_py import tick


def party_handshakes(invited):
    assert invited >= 0
    guests = sum(random.getrandbits(1) for _ in range(invited))
    for arrived in range(guests):
        tick(arrived)
    return guests
