import random

from tachis_py import tick


def tokenize(chars: list[int]) -> list[int]:
    if not chars:
        return []
    tick(len(chars))  # each slice copies the tail
    width = 2 if random.getrandbits(1) else 1
    return [sum(chars[:width])] + tokenize(chars[width:])
