from random import random as rand

from tachis_py import tick


class _ParityError(Exception):
    pass


def _dot(length):
    acc = 0
    for k in range(length):
        tick(1)
        acc += k
    if rand() < 0.1:
        raise _ParityError
    return acc


def _checked_dot(length):
    while True:
        try:
            return _dot(length)
        except _ParityError:
            pass


def multiply_on_faulty_chip(rows, inner, cols):
    assert rows >= 0
    assert inner >= 0
    assert cols >= 0
    return [[_checked_dot(inner) for _ in range(cols)] for _ in range(rows)]
