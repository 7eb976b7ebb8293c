import random as r

from tachis_py import tick


def _fetch():
    tick(2)
    ok = r.random() < 0.8
    return ok, r.randint(1, 4)


def download(blocks):
    while blocks > 0:
        ok, got = _fetch()
        if ok:
            blocks -= got
        else:
            tick(5)
