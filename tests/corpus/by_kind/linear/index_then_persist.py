from random import getrandbits

from tachis_py import tick


def index_then_persist(pages: int) -> None:
    index = {}
    for page in range(pages):
        tick(1)
        if getrandbits(2) == 0:
            index[page] = page * 4096
    tick(6 * len(index))
