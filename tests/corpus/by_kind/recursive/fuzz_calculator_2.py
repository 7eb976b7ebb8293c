from secrets import randbelow

from tachis_py import tick


def _factor() -> int:
    tick(1)
    if randbelow(5) == 0:
        return -_expression()
    return randbelow(10)


def _term() -> int:
    value = _factor()
    while randbelow(4) == 0:
        tick(1)
        value *= _factor()
    return value


def _expression() -> int:
    left = _term()
    if randbelow(3):
        return left
    tick(1)
    return left + _expression()


def fuzz_calculator(cases: int) -> list[int]:
    return [_expression() for _ in range(cases)]
