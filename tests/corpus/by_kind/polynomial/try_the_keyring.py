from random import randrange

from tachis_py import tick


def try_the_keyring(keys: list[int]) -> int:
    """Look over the whole ring, try one key, and take it off if it does not fit."""
    assert len(keys) > 0
    ring = keys.copy()
    while True:
        tick(len(ring))
        pick = randrange(len(ring))
        if pick == 0:
            return ring[pick]
        ring.pop(pick)
