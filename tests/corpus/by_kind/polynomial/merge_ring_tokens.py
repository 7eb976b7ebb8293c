import random

from tachis_py import tick


def merge_ring_tokens(stations, gap):
    """Two tokens drift clockwise round a ring until they sit on one station."""
    if not 0 < gap < stations:
        raise ValueError("the tokens start on different stations")
    behind, ahead = 0, gap
    stable = False
    while not stable:
        tick(1)
        behind += random.getrandbits(1)
        ahead += random.getrandbits(1)
        stable = ahead == behind or ahead - behind == stations
    return behind % stations
