from random import randint

from tachis_py import tick


def _fragments(remaining):
    if remaining > 0:
        size = min(remaining, randint(1, 8))
        yield size
        yield from _fragments(remaining - size)


def send_fragmented(payload: int) -> None:
    assert payload >= 0
    header = 2
    for size in _fragments(payload):
        tick(header + size)
