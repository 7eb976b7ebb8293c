from random import randint

from tachis_py import tick


def _locate(size):
    while size > 0:
        tick(randint(1, 3))
        size >>= 1


def build_index(words):
    assert len(words) >= 1
    index = []
    for word in words:
        _locate(len(index))
        index.append(word)
    return index
