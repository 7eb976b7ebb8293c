import random
from random import randrange as below

from tachis_py import tick


def fuzz_expression(depth: int) -> str:
    tick(1)
    kind = below(10)
    if depth <= 0 or kind < 6:
        return str(below(100))
    if kind < 7:
        return "-" + fuzz_expression(depth - 1)
    left = fuzz_expression(depth - 1)
    right = fuzz_expression(depth - 1)
    return f"({left} {random.choice('+-*')} {right})"
