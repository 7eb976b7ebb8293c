"""False claims, with each kind of input and of formula that a witness must be checked for."""

import random

from tachis_py import log2, spec, sqrt, tick


@spec(cost=log2(6))
def logarithm():
    tick(3)


@spec(requires=lambda n: n >= 2, cost=lambda n: 1.4 * sqrt(n))
def root(n: int):
    tick(2)


@spec(requires=lambda n: n >= 1, cost=lambda n: 1.5**n)
def power(n: int):
    tick(2 * n)


@spec(requires=lambda p: 0 < p < 1, cost=lambda p: 1 / (2 * p))
def chance(p: float):
    tick(1)
    while random.random() >= p:
        tick(1)


@spec(cost=lambda s: len(s) - 1)
def text(s: str):
    for _ in s:
        tick(1)


@spec(cost=0, ensures=lambda xs, result: result == sorted(xs))
def order(xs: list[int]):
    return xs


@spec(cost=0, ensures=lambda xs, result: set(result) == set(xs))
def members(xs: list[int]):
    return [*xs, 1]


@spec(cost=2, model="entropy")
def bits():
    return random.randrange(5)


@spec(cost=lambda n: 1 / n)
def no_value(n: int):
    pass


@spec(cost=0, ensures=lambda n: n > 0)
def no_result(n: int):
    pass


@spec(at_least=lambda n: log2(n), requires=lambda n: n >= 1)
def logarithm_below(n: int):
    tick(2)
