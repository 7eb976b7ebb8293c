from random import randint

from tachis_py import tick


def chat_history(turns, preamble):
    if turns < 0 or preamble < 0:
        raise ValueError("negative size")
    size = preamble
    for _ in range(turns):
        size += randint(1, 5)
        tick(size)
    return size
