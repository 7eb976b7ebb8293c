from random import randrange

from tachis_py import tick


def _expression():
    tick(1)
    _term()
    if randrange(3) == 0:
        _expression()


def _term():
    tick(1)
    if randrange(4) == 0:
        _expression()


def fuzz_statements(count: int) -> None:
    for _ in range(count):
        _expression()
