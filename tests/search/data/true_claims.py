"""True claims, one for each kind of thing that a claim can say. Each is proved."""

# A hint is read and never called, so it does not matter when its lambda binds a variable.
# ruff: noqa: B023

import random

from tachis_py import factorial, harmonic, invariant, log2, spec, tick


@spec(cost=lambda a, b: min(2 * a, 2 * b), requires=lambda a, b: a >= 0 and b >= 0)
def least_of_two(a: int, b: int) -> None:
    while a > 0 and b > 0:
        tick(1)
        if random.randint(0, 1):
            a -= 1
        else:
            b -= 1


@spec(cost=lambda x: 2 * abs(x), requires=lambda x: x < -3 or x > 3)
def either_side(x: int) -> None:
    while x != 0:
        tick(1)
        if random.getrandbits(1):
            x += 1 if x < 0 else -1


@spec(cost=lambda n, fast: n if fast == 1 else 3 * n, requires=lambda n: n >= 0)
def conditional_bound(n: int, fast: bool) -> None:
    for _ in range(n):
        tick(1 if fast else 3)


@spec(cost=lambda p: 1 / p, requires=lambda p: 0 < p <= 1, model="draws")
def geometric(p: float) -> None:
    while random.random() >= p:
        pass


@spec(cost=lambda n, p: n * p, requires=lambda n, p: n >= 0 and p >= 0 and p <= 1)
def binomial(n: int, p: float) -> None:
    for _ in range(n):
        if random.random() < p:
            tick(1)


@spec(cost=2.59, model="entropy")
def one_die() -> int:
    return random.randint(1, 6)


@spec(cost=lambda n: n * log2(6), requires=lambda n: n >= 0, model="entropy")
def many_dice(n: int) -> None:
    for _ in range(n):
        random.randint(1, 6)


@spec(cost=lambda k: k, requires=lambda k: k >= 1, model="entropy")
def some_bits(k: int) -> int:
    return random.getrandbits(k)


@spec(cost=lambda n: log2(factorial(n)), requires=lambda n: n >= 0, model="entropy")
def permutation_code(n: int) -> None:
    while n > 1:
        random.randrange(n)
        n -= 1


@spec(cost=lambda n: n * harmonic(n), requires=lambda n: n >= 1)
def collector(n: int) -> None:
    have = 0
    while have < n:
        tick(1)
        have += random.randrange(n) >= have


@spec(cost=lambda n: (n + 1) // 2, requires=lambda n: n >= 0, ensures=lambda result: result <= 0)
def two_at_a_time(n: int) -> int:
    while n > 0:
        tick(1)
        n -= 2
    return n


@spec(cost=lambda n: n**2, requires=lambda n: n >= 0)
def square(n: int) -> None:
    for _ in range(n):
        for _ in range(n):
            tick(1)


@spec(cost=0, requires=lambda n: n >= 0, ensures=lambda n, result: n <= result <= 6 * n)
def sum_of_dice(n: int) -> int:
    total = 0
    for _ in range(n):
        total += random.randint(1, 6)
    return total


@spec(cost=0, ensures=lambda items, result: len(result) <= len(items))
def thinned(items: list[int]) -> list[int]:
    return [item for item in items if random.getrandbits(1)]


@spec(cost=0, ensures=lambda result: result % 2 == 0)
def doubled(n: int) -> int:
    return 2 * (n + random.randint(0, 3))


@spec(cost=0, requires=lambda a, b: a == 2 * b and b != 0, ensures=lambda result: result != 0)
def tied_inputs(a: int, b: int) -> int:
    return a - b


@spec(cost=1, raises=(ValueError, ZeroDivisionError))
def may_raise(n: int) -> int:
    tick(1)
    return 10 // random.randrange(n)


@spec(cost=lambda n: 40 * n + 40, requires=lambda n: n >= 0, model="app")
def counted_applications(n: int) -> None:
    while n > 0:
        n -= random.randint(0, 1)


@spec(cost=lambda n: 200 * n + 200, requires=lambda n: n >= 0, model="all")
def counted_steps(n: int) -> None:
    while n > 0:
        n -= random.randint(0, 1)


@spec(cost=lambda n: 2 * n + 1, requires=lambda n: n >= 0, model="steps")
def counted_rounds(n: int) -> None:
    while n > 0:
        n -= random.randint(0, 1)


@spec(cost=0, requires=lambda n: n >= 0, ensures=lambda n, result: 2 * result == n * (n + 1))
def hinted_invariant(n: int) -> int:
    total, i = 0, 0
    while i < n:
        invariant(lambda: 2 * total == i * (i + 1))
        i += 1
        total += i
    return total


@spec(cost=lambda n: n**4, requires=lambda n: n >= 0)
def hinted_credits(n: int) -> None:
    while n > 0:
        invariant(lambda: n >= 0, credits=lambda: n**4)
        tick(n * n * n)
        n -= 1


@spec(cost=lambda n: 2 * n, requires=lambda n: n >= 0)
def false_hint_is_not_trusted(n: int) -> None:
    while n > 0:
        invariant(lambda: n < 0, credits=lambda: 0)
        tick(1)
        n -= random.randint(0, 1)


@spec(cost=lambda n: 2**n, requires=lambda n: n >= 0)
def exponential(n: int) -> None:
    if n > 0:
        tick(1)
        exponential(n - 1)
        exponential(n - 1)


@spec(cost=lambda n: n * (n - 1) * (n - 2) / 6, requires=lambda n: n >= 0)
def triples(n: int) -> None:
    for i in range(n):
        for j in range(i):
            for _ in range(j):
                tick(1)


@spec(cost=lambda n, p: n / (2 * p - 1), requires=lambda n, p: n >= 0 and 0.5 < p <= 1)
def against_a_bias(n: int, p: float) -> None:
    while n > 0:
        tick(1)
        n += -1 if random.random() < p else 1


@spec(cost=lambda sides: sides - 1, requires=lambda sides: sides >= 1)
def scaled_die(sides: int) -> None:
    while int(random.random() * sides) != 0:
        tick(1)
