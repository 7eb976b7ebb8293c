import random
from random import randint

from tachis_py import tick


def _term() -> str:
    tick(1)
    kind = random.choice(["number", "number", "name", "group"])
    if kind == "group":
        return "(" + _expression() + ")"
    elif kind == "name":
        return random.choice("xyz")
    else:
        return str(randint(0, 99))


def _expression() -> str:
    tick(1)
    left = _term()
    if random.random() < 0.3:
        return f"{left} {random.choice('+-*')} {_expression()}"
    return left


def fuzz_calculator(cases: int) -> list[str]:
    return [_expression() for _ in range(cases)]
