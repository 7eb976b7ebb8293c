import random

from tachis_py import tick


def download_before_deadline(pieces: int, slots: int) -> bool:
    if pieces < 0 or slots < 0:
        raise ValueError("counts must not be negative")
    got = 0
    for _ in range(slots):
        if got == pieces:
            break
        tick(2)
        got += random.random() < 0.7
    else:
        return got == pieces
    return True
