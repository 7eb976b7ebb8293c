"""Python that is easy to translate wrongly. Each function is held against CPython."""

import itertools
import logging
import random as chance
import string
import sys
import time
from dataclasses import dataclass, field
from random import *
from typing import ClassVar

import helpers
from helpers import Failure, countdown as count_down

_log = logging.getLogger(__name__)
_shared = chance.Random(1)
DIGITS = string.digits + "x"
LOW, HIGH = 1, 4
TABLE = {"a": 1, "b": 2}
HALF = 1 / 2


def sum(items):
    """It hides the built-in from the whole module."""
    return 42


def hidden_builtin(n: int):
    return sum([n, 1])


def local_hides_builtin(n: int):
    len = abs
    range = lambda k: [k]
    return len(n), range(n)


def local_hides_import(n: int):
    def randint(a, b):
        return a - b

    return randint(n, 1)


def every_spelling():
    import secrets
    from random import randrange as below

    rng = chance.SystemRandom()
    draw = chance.randint
    return randint(LOW, HIGH), below(3), secrets.choice(DIGITS), rng.getrandbits(2), draw(0, 1), _shared.randrange(9)


def _roll(sides=HIGH, rng=chance):
    return rng.randint(1, sides)


def generators_as_arguments():
    return _roll(), _roll(rng=chance.Random("seed"), sides=2)


def probabilities(p: float, n: int):
    return random() < p, HALF > random(), random() >= 1 - p, random() < 1 / (n * n + 1), 0 < p <= 1


def siblings(n: int):
    try:
        return count_down(n), helpers.SIZE, helpers.Stack().push(n).top
    except Failure:
        return None


def comprehension_has_its_own_scope(x: int):
    squares = [x * x for x in range(x)]
    return x, squares, max((x for x in range(3)), default=x), [[x for x in range(x)] for x in (1, 2)]


def walrus_leaves_a_comprehension(xs: list[int]):
    doubled = [last := 2 * x for x in xs]
    return doubled, last


def closures_in_a_loop(n: int):
    late, early = [], []
    for i in range(n):
        square = i * i
        late.append(lambda: i + square)
        early.append(lambda i=i: i)
    return [f() for f in late], [f() for f in early]


def nested_recursion(n: int):
    def down(k):
        return 0 if k <= 0 else 1 + up(k - 2)

    def up(k):
        return down(k + 1)

    return down(n)


def loop_variable_outlives_its_loop(n: int):
    for i in range(n):
        i += 10
    return i


def the_list_grows_under_the_loop(xs: list[int]):
    for x in xs:
        if x > 5:
            xs.append(x - 5)
        elif x < 0:
            xs.remove(x)
    return xs


def values_change_under_the_loop():
    table = {1: 1, 2: 2, 3: 3}
    for key, value in table.items():
        table[3] += value
    return table, [k for k in table], 2 in table.keys()


def finally_overrides(n: int):
    for i in range(3):
        try:
            try:
                return 10 // n
            finally:
                if i < n:
                    continue
        except ZeroDivisionError:
            break
    else:
        return -1
    return -2


def the_caught_name_is_unset(n: int):
    error = 5
    try:
        [1, 2][n]
    except IndexError as error:
        pass
    return error


def else_is_not_protected(n: int):
    try:
        k = 1 // n
    except (KeyError, ArithmeticError):
        return 0
    else:
        return 1 // k


def raising_a_value(n: int):
    problem = KeyError(n) if n % 2 else helpers.Failure(f"{n:>4} is even")
    try:
        raise problem from None
    except LookupError as error:
        return error


def targets_are_assigned_in_order(xs: list[int]):
    i = 0
    i, xs[i] = 1, 99
    xs[i], i = i, xs[i]
    first, *middle, last = xs
    return i, xs, first, middle, last


def operands_are_read_in_order(x: int):
    def bump():
        nonlocal x
        x += 1
        return x

    x += bump()
    return x - bump() * x, [x, bump(), x], {bump(): x, x: bump()}


def in_place_operators_alias(xs: list[int]):
    ys, pair = xs, (1,)
    other = pair
    xs += (1, 2)
    xs *= 2
    pair += (2,)
    rows = [[0]] * 2
    rows[0].append(1)
    return ys, other, pair, rows


def booleans_are_numbers(flag: bool):
    return flag + flag, -flag, flag & True, flag | 2, {1: "a", True: "b"}, [5, 6][flag], flag * "ab"


def slices(xs: list[int], a: int, b: int):
    return xs[a:b], xs[-a:], xs[::-1], xs[b:a:-2], xs[a::b], range(9)[a:b], "abcdef"[a::2]


def strings(s: str):
    return s < "b", s[::-1], "bc" in s, [c for c in s], len(set(s)), s * 2 == s + s, TABLE.get(s[-1:])


def tuples(t: tuple[int, ...]):
    return t + (1,), t < (2, 0), sorted([(b % 2, b) for b in t]), {t: 1}[t], (*t, *t)


def sorting_is_stable(xs: list[int]):
    return sorted(xs, key=lambda x: x % 2, reverse=True), max(xs, key=abs), min(xs, key=lambda x: 0)


def generators_are_lazy(xs: list[int]):
    return any(randint(0, 9) // x for x in xs), all(x > 0 for x in xs if randint(0, 1))


def sampling(xs: list[int], k: int):
    shuffle(xs)
    return xs, randrange(9, k, -2), sample(xs, k)


def output_costs_nothing(n: int):
    print("n =", n, "{} {:.2f}".format(n, 0.5), "%s%%: %3d" % ([n], n), file=sys.stderr, end="")
    _log.debug("%d", 1 // n)
    time.sleep(0.1 * n)


@dataclass
class _Account:
    FEE: ClassVar[int] = 2
    owner: str
    balance: int = 0
    history: list[int] = field(default_factory=list)

    def __post_init__(self):
        self.__audits = 0

    def pay(self, amount):
        self.__audits += 1
        self.balance -= amount + self.FEE
        self.history.append(amount)

    @classmethod
    def opened(cls, balance):
        return cls("new", balance)

    @staticmethod
    def rate():
        return 3


@dataclass
class _Savings(_Account):
    FEE = 0
    years: int = 1

    def pay(self, amount):
        super().pay(amount * self.rate())


def inheritance(n: int):
    accounts = [_Account("a"), _Savings.opened(n), _Account.opened(1).opened(2)]
    for account in accounts:
        account.pay(n)
    return accounts, isinstance(accounts[1], _Account), isinstance(accounts[0], _Savings)


class _Link:
    def __init__(self, value, next=None):
        self.value = value
        self.next = next
        self.visit = lambda: value + 1

    def append(self, value):
        self.next = _Link(value)
        return self.next


def linked_nodes(xs: list[int]):
    head = tail = _Link(0)
    for x in xs:
        tail = tail.append(x)
    seen, node = [], head
    while node:
        seen.append(node.visit())
        node = node.next
    return seen, head is tail, head != None, len({head, tail})


def keywords_at_run_time(n: int):
    def scale(a, /, b=n, *, c=2):
        return 100 * a + 10 * b + c

    call = [scale][0]
    return call(1), call(1, c=5), call(1, 2), call(3, c=n, b=4), sorted([2, -3], key=abs)


def bound_methods(n: int):
    account, votes, seen = _Savings("a"), {"x": 1, "y": n}, []
    pay, note, roll = account.pay, seen.extend, chance.Random().randint
    pay(n)
    pay(amount=1)
    note([roll(0, 3)])
    take = seen.pop
    return account, max(votes, key=votes.get), take(), seen


def counting_without_end(n: int):
    for attempt in itertools.count(n, 2):
        if randint(0, 1):
            return attempt, list(zip("ab", itertools.count())), 3 in itertools.count()


def unset_local_in_a_comprehension(n: int):
    if n > 3:
        k = 1
    return tuple([k for _ in "a"] if n % 2 else list(k for _ in "a"))
