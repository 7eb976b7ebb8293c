from random import randrange

from tachis_py import tick


def _tower(height=1):
    return _tower(height + 1) if randrange(4) == 0 else height


def _link(levels):
    if levels > 0:
        tick(3)
        _link(levels - 1)


def build_skiplist(keys):
    for _ in keys:
        tick(1)
        _link(_tower())
