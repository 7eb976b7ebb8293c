"""Python that is easy to translate wrongly. Each function is held against CPython."""

import itertools
import logging
import math
import random as chance
import string
import sys
import time
from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from enum import Enum, auto, unique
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
ODDS = [0.25, 0.1, 0.65]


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


@dataclass
class _Spot:
    x: int
    y: int = 0
    ORIGIN = 2


def match_values(n: int, word: str):
    seen = []
    for subject in (n, n > 2, word, None, helpers.countdown(0), (n,), 1.0):
        match subject:
            case True:
                seen.append("true")
            case None | False:
                continue
            case 1 | -1 | _Spot.ORIGIN:
                seen.append("small")
            case "a" | "ca" as text:
                seen.append(text)
            case 5:
                break
            case _:
                seen.append("other")
    return seen


def match_binds_before_the_guard(n: int, m: int):
    match n, m:
        case (m, 0) | (0, m):
            return "zero", m
        case (n, k) if (m := n + k) > 6:
            return "large", m
        case (late, 1):
            pass
    return n, m, late


def match_evaluates_its_subject_once(n: int):
    match randrange(4):
        case 0 if randrange(2):
            n += 1
        case 0 | 1:
            return -n
        case other:
            n = n * other
    match n:
        case _:
            return n


def match_sequences(xs: list[int], word: str):
    found = []
    for subject in (xs, tuple(xs), deque(xs), range(len(xs)), word, set(xs), [xs, word], 5):
        match subject:
            case []:
                found.append("empty")
            case [[first, *_], str(text)]:
                found.append((first, text))
            case [only]:
                found.append(only)
            case [first, *middle, last] if first < last:
                found.append(middle)
            case [_, 1 | 2 | 3, *rest]:
                found.append(rest)
    return found


def match_guard_changes_the_subject(xs: list[int]):
    match xs:
        case [first, *rest] if xs.pop() > 4:
            return first, rest
        case [first, second]:
            return second, first
    return xs


def match_classes(n: int, m: int):
    for subject in (_Spot(n, m), n > 3, m, [n]):
        match subject:
            case _Spot(0) | _Spot(y=0):
                n = 100
            case _Spot(x, y=y) if x < y:
                n = y - x
            case bool(flag):
                n += flag
            case int() as k:
                n *= k
    return n


def match_in_a_closure(n: int):
    def inner(subject):
        nonlocal n
        match subject:
            case [n, own]:
                return lambda: own + n

    return inner([n + 1, 2])(), n


def weighted_choices(n: int):
    local = [0.5, 0.3, 0.2]
    return (
        choices([0, 2, 10], weights=[5, 4, 1]),
        choices("abc", ODDS, k=n),
        _shared.choices(range(3), local, k=2),
        chance.Random().choices((1, 2, 3, 4), cum_weights=(0, 1 / 3, 1 / 3, 2)),
        choices(list(TABLE), weights=TABLE.values(), k=3),
    )


def choices_by_probability(p: float, n: int):
    return choices("ab", [p, 1 - p], k=3), choices("ab", weights=[n * n, True])


def choices_that_may_fail(xs: list[int], k: int):
    try:
        plain = choices(xs, None, k=k)
    except IndexError:
        plain = None
    return plain, choices(xs[:2], [x % 2 for x in xs[:k]], k=k)


def choices_of_nothing():
    return choices([], [])


def deques(xs: list[int], n: int):
    queue = deque(xs)
    same, copied = queue, queue.copy()
    queue.appendleft(n)
    queue.append(len(queue))
    queue.rotate(n)
    queue.extend(queue)
    queue.extendleft(range(2))
    queue += (7, 8)
    queue.rotate()
    for i, x in enumerate(queue):
        queue[i - 1] += x
    ends = queue.pop(), queue.popleft(), queue[-1], queue.count(n), n in queue, choice(queue)
    kinds = same is queue, copied == deque(xs), copied == xs, isinstance(queue, list)
    return ends, kinds, queue, list(reversed(copied)), sorted(copied), bool(copied)


def deques_run_out(xs: list[int], n: int):
    queue = deque(x for x in xs if x > 2)
    queue.rotate(-n)
    for _ in range(n):
        queue.popleft() if randrange(2) else queue.pop()
    queue.remove(5)
    return queue


def sets_without_order(xs: list[int], n: int):
    members, rounds = set(xs), 0
    for _ in members:
        for other in members:
            rounds += n in members
    count = len([x for x in members]), len(list(members))
    for _ in range(n):
        members.pop()
    return rounds, count, len(members), bool(members)


def sets_combine(xs: list[int], n: int):
    a, b = set(xs), set(range(n)) | {True}
    both = a
    both &= b | {9}
    same = {1} & {True}, {1, 2} & {True}, {1} & {True, 2}
    others = a.union(xs), a.intersection(b), b.difference(a), a.issubset(b), a.isdisjoint(b)
    return both is a, a ^ b, set(xs) & b, same, others


def counters(xs: list[int], word: str):
    counts, letters = Counter(x % 3 for x in xs), Counter(word)
    counts[7] += 2
    missing = counts[8], counts.get(8), 8 in counts, letters.copy()["z"]
    return counts, dict(letters), missing, max(counts, key=counts.get)


def default_dicts(xs: list[int]):
    counts, groups, rolls = defaultdict(int), defaultdict(list), defaultdict(lambda: randrange(3))
    for x in xs:
        counts[x % 2] += rolls[x % 3]
        groups[x > 2].append(x)
    spots = defaultdict(deque).copy()
    return counts.get(5), counts[6], counts == {6: 0}, counts, groups, rolls, spots[1]


def integer_mathematics(n: int, k: int):
    divisors = math.gcd(6 * n, 4 * k), math.gcd(n), math.gcd(), math.gcd(n, k, True)
    multiples = math.lcm(n, k), math.lcm(n, k, 4), math.lcm()
    roots = [math.isqrt(m) for m in (*range(18), 10**20 - 1, 10**20, n * n)]
    return divisors, multiples, roots, math.comb(n, k), math.factorial(n), math.isqrt(k - 1)


@unique
class _Mood(Enum):
    """Its members are true, and equal to nothing else."""

    CALM = 0
    CROSS = 1
    ODD = "odd"


class _Light(Enum):
    RED = auto()
    GREEN = auto()


WAITS = {_Light.RED: 3, _Light.GREEN: 0}


def _mood(n, usual=_Mood.CALM):
    return _Mood(n) if n < 2 else _Mood(usual)


def enums(n: int):
    early = _mood(n).value, _mood(n).name
    light, seen = choice(list(_Light)), []
    for mood in _Mood:
        same = mood == 1, mood is True, mood == _Light.RED, mood is _Mood.CROSS, bool(mood)
        match mood, light:
            case _Mood.CALM, _Light.RED:
                seen.append(same)
            case _, _Light.GREEN:
                seen.append((mood.name, same))
    return early, seen, WAITS[light], light.value, len(_Mood), len({light, _Light.RED, 1, 2})


def enum_is_found_late(n: int):
    return _mood(n).name


def kept_real(n: int):
    seen = []
    for _ in range(n):
        r = random()
        between = randint(0, 2)
        if r < 0.1:
            seen.append(between)
        elif 0.1 <= r < 1 / 3 or HALF + 0.25 < r:
            seen.append([r > 0.2 for _ in range(2)])
        seen.append((1 > r >= 0.5, r < -1, r <= 1.5, [r < 1 for r in range(2)]))
    return seen


def redrawn_real(n: int):
    rng, count = Random(), 0
    if n:
        r: float = rng.random()
    while r > 0.25:
        count += r < 0.6
        r = random()
    unused = random()
    return count


def real_and_parameter(p: float, n: int):
    r = random()
    return randint(0, 3), n > 0 and r < p, n > 2 and p <= r


def chained_reals():
    return 0.2 < random() <= 0.75, 0.9 > Random().random() > 1 / 3, 0.5 < random() > 0.25


def uniforms(p: float, n: int):
    u = uniform(-0.5, 2)
    kept = u < 0, 0.25 < u < 1.5, u > 3
    bare = uniform(0, 100) < 30, 2 < Random().uniform(LOW, HIGH) < 3.5
    return kept, bare, uniform(0, 1) < p, n > uniform(-1.5, 6), uniform(0.25, 1) >= p


def scaled_reals(n: int, flag: bool):
    up = int(random() * n), math.floor(n * random()), int(Random().random() * flag)
    down = int(random() * -n), math.floor(random() * (-3 - n)), int(uniform(0, 1) * randint(0, 4))
    return up, down, int(random() * (6 // n))


def discarded_reals(n: int):
    try:
        return random() < int(random() * [2, 3][n]) + int(random() * (randint(4, 5) // n))
    except IndexError:
        return randint(0, 3), random() < 1 / (n - 3)


class _Bag:
    def __init__(self, count):
        self.count = count

    def __len__(self):
        self.count -= randint(0, 1)
        return self.count


class _Switch(_Bag):
    def __bool__(self):
        return self.count % 2 == 0


def _tested(x):
    seen = [len(x), bool(x), not x, 1 if x and not x or x else 0, [1 for _ in "ab" if x]]
    match 1:
        case 1 if x or x:
            assert x and x
    return seen


def special_methods(n: int):
    bag, rounds = _Bag(n), 0
    while bag:
        rounds += 1
    return rounds, _tested([n]), _tested(_Bag(2 * n)), _tested(_Switch(3 * n))


def negative_length(n: int):
    return len(_Bag(n))


def combinations_copy_their_input(xs: list[int], n: int):
    seen = []
    for a, b in itertools.combinations(xs, 2):
        xs.append(a)
        if a == n:
            continue
        if b == n:
            break
        seen.append((a, b))
    else:
        seen.append(None)
    triples = [t for t in itertools.combinations(range(1, n), r=3) if t[0] != 2]
    return seen, triples, list(itertools.combinations("abc", 1)), xs


def products(xs: list[int], n: int):
    seen = []
    for _ in range(2):
        for i, x, c in itertools.product(range(n, 4), xs, "ab"):
            if x == i:
                break
            seen.append((i, x, c))
        else:
            break
        xs.pop()
    for (i,) in itertools.product(range(n, 0, -2)):
        seen.append(i)
    drawn = list(itertools.product((xs.append(k) for k in range(2)), xs))
    return seen, drawn, max(a * b for a, b in itertools.product(range(n), repeat=2))


def pairs_and_repeats(xs: list[int], n: int):
    seen = list(itertools.pairwise("abc"))
    for i, (a, b) in enumerate(itertools.pairwise(xs)):
        xs[i + 1] = 0
        if a == n:
            xs.pop()
        seen.append((a, b))
    shared = [row for row in itertools.repeat([], n)]
    for row in shared:
        row.append(n)
    return seen, shared, list(zip(xs, itertools.repeat(n)))


def _rolls(n, stop=5):
    yield -1
    for i in range(n):
        x = randint(0, 6)
        if x == stop:
            return
        if x == 1:
            continue
        while x > 3:
            yield [k for k in range(x)][-1]
            x -= 2
        r = random()
        if 0.2 < r < 0.5:
            yield 12 // x
    n += 1
    yield n


def _doubled(n):
    for x in _rolls(n):
        if x == 4:
            break
        if x == 6:
            return
        yield x, n
        yield n, x
    else:
        yield 0, 0
    yield 9, 9


def _draining(xs):
    while xs:
        yield xs.pop()


def loops_over_generators(n: int):
    seen, x = [], 7
    for _ in range(2):
        for i in _rolls(n + 1, stop=0):
            if i == 3:
                continue
            if i == 4:
                break
            if i == 5:
                return seen, x, n
            for j in _rolls(1):
                seen.append((i, j, x, n))
        else:
            seen.append(None)
            if n > 3:
                break
    for a, b in _doubled(n):
        if a == 3:
            break
        seen.append(a - b)
    return seen, i, a


def _successes(p, n):
    for i in range(n):
        r = random()
        if i and r < p:
            yield i


def generator_with_a_real(p: float, n: int):
    return list(_successes(p, n))


def generator_functions_are_lazy(xs: list[int], n: int):
    _draining(xs)
    found = any(x == n for x in _draining(xs[:])), max(_rolls(n)), list(_doubled(n))
    try:
        for x in _draining(xs):
            xs.append(0) if x > 5 else 1 // x
    except ZeroDivisionError:
        return found, xs
    return found, [x + n for x in _rolls(n) if x], x


def generator_loop_is_last(xs: list[int]):
    for x in _draining(xs):
        if x > 6:
            return xs
        if x < 0:
            break
    else:
        return "drained"


def starred_in_each_place(xs: list[int]):
    (*everything,) = xs
    first, *rest = xs
    *most, last = tuple(xs)
    a, b, *middle, y, z = xs
    return everything is xs, first, rest, most, last, a, b, middle, y, z


def popping_items(xs: list[int], n: int):
    table, counts = {x: i for i, x in enumerate(xs)}, Counter(xs)
    return [(table.popitem(), counts.popitem()) for _ in range(n)], table, counts
