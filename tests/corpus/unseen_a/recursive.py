"""Recursion and calls."""

import random as r

from tachis_py import tick


def stairs(n):
    if n <= 0:
        return 0
    tick(1)
    if r.random() < 0.25:
        return 1 + stairs(n - 3)
    return 1 + stairs(n - 1)


def expression():
    tick(1)
    kind = r.randrange(10)
    if kind < 6:
        return r.randint(0, 9)
    if kind < 8:
        return -expression()
    return expression() + expression()


def _exploding_die():
    roll = r.randint(1, 6)
    return roll + _exploding_die() if roll == 6 else roll


def volley(arrows):
    wounds = 0
    for _ in range(arrows):
        wounds += _exploding_die()
    while wounds > 0:
        tick(1)
        wounds -= 1


def _verify(xs, i):
    if i >= len(xs):
        return True
    tick(1)
    if r.randrange(5) == 0:
        return _verify(xs, i)
    return _verify(xs, i + 1)


def verify(xs):
    tick(3)
    return _verify(xs, 0)


def snap(length):
    assert length >= 1
    if length == 1:
        return
    tick(2)
    cut = r.randint(1, length - 1)
    snap(cut)
    snap(length - cut)


def _sweep(width):
    for _ in range(width):
        if r.getrandbits(1):
            tick(3)


def peel(layers):
    if layers > 0:
        _sweep(layers)
        peel(layers - 1)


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
