"""A probe at each place where Python evaluates something, held against CPython without Coq.

Each row of a table is the body of a function, after what the module has above `##`, with `~` for a
new line. `P(x)` is a probe: it ticks an amount of its own and gives `x`. One at a time, each probe
then raises instead, or never ends.
"""

import contextlib
import gc
import itertools
import re
import textwrap

import pytest

from tachis_py import frontend, search
from tachis_py.frontend.formula import show
from tachis_py.frontend.items import Function
from tachis_py.search.strategy.conclusion import conclude
from tachis_py.search.verdict import Certified

HEADER = """
import collections, contextlib, dataclasses, enum, functools, itertools, logging, random, typing
def two(a, b): pass
"""
EXACT, COARSE = "pass", "root = 2.5**0.5"

# Where an expression stands.
SYNTAX = """
x = P(1) + P(2) * -P(3)
x = P(1) < P(2) < P(0) < P(4)
x = P(1) in P([1]) != P(2) is P(None)
x = P(1) and P(0) or not P(3)
x = P(1) if P(1) else P(2)
x = (y := P(1)), [P(2), *P([3]), P(4)], {P(5), *P([6])}
x = {P(1): P(2), P(3): P(4)}
x = {P(1): P(2), **P({}), P(3): P(4)}
x = P([1])[P(0):P(1):P(1)][P(0)]
x = P({(1, 2): 3})[P(1), P(2)]
x = f"{P(1)}{P(2)!r:>3}"
x = f"{P(1):{P(2)}}{P(3)}"
x = "%d %s" % (P(1), P(2)); x = "{} {a}".format(P(1), a=P(2))
x = [P(i) for i in P([1]) if P(1) for j in P([1]) if P(1)]
x = {P(i): P(2) for i in P([1])}, {P(i) for i in P([1])}
x = sum((P(i) for i in P([1])), P(0))
x = max((P(i) for i in P([1])), default=P(0), key=P(lambda v: P(v)))
x = any(P(i) for i in P([0, 1, 1])), all(P(i) for i in P([1, 0, 1]))
x = next((P(i) for i in P([1, 2])), P(0))
x = sorted(P([1]), reverse=P(True), key=P(lambda v: P(v)))
x = P(1) in (P(i) for i in P([1, 2]))
x = [0 for P([0])[P(0)] in P([1])]
x = lambda a=P(1), b=P(2), *, c=P(3), d=P(4): 0
def g(a=P(1), b=P(2), /, c=P(3), *, d=P(4)): pass
@P(lambda h: P(h))~@P(lambda h: P(h))~def g(a=P(1)): pass
P([0])[P(0)]: P(1) = P(2)
P(two)(P(1), b=P(2))
two(b=P(1), a=P(2))
two(b=P(1), *P([2]))
two(*P([1]), *P([2]), **P({}))
two(*(P(i) for i in [1]), b=P(2))
two(*(P(i) for i in [1]), P(2))
P([]).append(P(1)); P({}).get(P(1), P(2)); P({}).setdefault(P(1), P(2))
print(P(1), P(2), end=P(""), sep=P(""), flush=P(False))
isinstance(P(1), int); len(P([])); bool(P(1)); int(P(1)); divmod(P(1), P(1))
isinstance(P(1), (P(int), P(str)))
random.randint(P(1), P(2)); random.choices(k=P(1), population=P([1]), weights=[P(1)])
x = random.uniform(P(1), P(2)) < P(3)
x = P(1) / P(2) > random.random()
x = int(P(1) / P(2)), round(P(1) * 0.5, P(1))
P([0])[P(0)] = P([0])[P(0)] = P(1)
P([0])[P(0)], P([0])[P(0)] = P(1), P(2)
P([0])[P(0)], *P([0])[P(0)] = P([1, 2])
a, b = (P(i) for i in P([1, 2]))
P([0])[P(0):P(1)] = P([1])
P([0])[P(0):P(1)] = (P(i) for i in [1])
P([0])[P(0)] += P(1)
P([0])[P(0):P(1)] += P([1])
del P([0])[P(0)], P([0])[P(0):P(1)]
assert P(0), P(1)
assert P(1), P(1)
raise P(KeyError(P(1))) from P(KeyError(P(2)))
raise KeyError(P(1)) from KeyError(P(2))
return P(1)
if P(0): P(1)~elif P(1): P(2)~else: P(3)
while P(0): P(1)~else: P(2)
for P([0])[P(0)] in P([1]): P(1)~else: P(2)
for _ in range(P(0), P(1), P(1)): P(1)
for _ in zip(P([1]), P([1])): P(1)
for _ in zip(range(P(1)), enumerate(P([1]), start=P(1)), reversed(P([1]))): P(1)
for _ in zip((P(i) for i in [1, 2]), P([1])): P(1)
for _ in itertools.product(P([1]), P([1])): P(1)
for _ in itertools.count(P(1)): break
for _ in P({1: 2}).items(): P(1)
try: raise KeyError~except* KeyError: P(1)
with contextlib.nullcontext(P(1)) as P([0])[P(0)], P(contextlib.nullcontext()): P(1)
match P(1):~ case _: P(1)
def gen(): yield P(1); P(2) ## two(*gen(), b=P(3))
def gen(): yield from P([1]); return P(2) ## list(gen())
"""
# Where Python calls a special method or a property, or reads a value late.
IMPLICIT = """
class A:~ def __init__(self, a): P(1) ## P(A(P(1))).x = P(2)
class A:~ @property~ def m(self): return P(two) ## A().m(P(1), P(2))
class A:~ @property~ def m(self): return P(1)~ @m.setter~ def m(self, v): P(2)\
 ## P(A()).m += P(3)
class A:~ @property~ def m(self): return 1~ @m.deleter~ def m(self): P(2) ## del P(A()).m
class A:~ @property~ def m(self): return P(two)~class B(A):~ def n(self): super().m(P(1), P(2))\
 ## B().n()
class A:~ @staticmethod~ def m(a): P(1)~ @classmethod~ def n(c, a): P(2)\
 ## P(A()).m(P(1)); P(A()).n(P(1))
class A:~ def __call__(self, a): P(1) ## P(A())(P(2))
class A:~ def __bool__(self): return P(True)\
 ## x = A() and P(1); assert A(); x = [0 for _ in [1] if A()]; x = not A()
class A:~ def __bool__(self): return P(True) ## x = 1 if (y := A() or 1) else 2
class A:~ def __len__(self): return P(1) ## len(A()); bool(A())
class A:~ def __iter__(self): return iter(P([1])) ## for _ in zip(A(), P([1])): P(2)
class A:~ def __iter__(self): return iter(P([1])) ## for _ in enumerate(A(), P(1)): P(2)
class A:~ def __iter__(self): return iter(P([1]))\
 ## a, = A(); b = [*A(), P(1)]; c = [0 for _ in A()]
class A:~ def __iter__(self): return iter(P([1])) ## two(*A(), b=P(1))
class A:~ def __iter__(self): return self~ def __next__(self): P(1); raise StopIteration\
 ## for _ in A(): pass
class A:~ def __reversed__(self): return iter(P([1])) ## for _ in reversed(A()): pass
class A:~ def __getitem__(self, k): return P(1)~ def __setitem__(self, k, v): P(2)\
 ## P(A())[P(0)] += P(1)
class A:~ def __delitem__(self, k): P(1) ## del A()[P(0)]
class A:~ def __enter__(self): P(1)~ def __exit__(self, *a): P(2) ## with A(), P(A()): P(3)
class A:~ def __enter__(self): pass~ def __exit__(self, *a): return B()~class B:\
~ def __bool__(self): return P(True) ## with A(): raise KeyError
class E(Exception):~ def __init__(self): P(1) ## raise E from P(None)
class E(Exception):~ def __init__(self): P(1) ## raise KeyError from E
class A:~ def __class_getitem__(c, k): return P(c) ## A[P(int)]
class A:~ def __class_getitem__(c, k): return P(c) ## def g(a: A[int]): pass
class A:~ def __class_getitem__(c, k): return P(c) ## def g(a: list[A[int]], *b: int): pass
class A:~ def __getitem__(s, k): return P(int)~G = A() ## def g(a: G[int]): pass
class A:~ def __or__(s, k): return P(int)~G = A() ## def g(a: G | int): pass
class A:~ def __ror__(s, k): return P(int)~G = A() ## def g(a: int | G): pass
class A:~ def __hash__(s): return P(1)~G = A() ## def g(a: typing.Literal[G]): pass
class A:~ def __or__(s, k): return P(int) ## a = A()~def g(a: a | int): pass
class A:~ def __neg__(s): return P(int) ## a = A()~def g(a: -a): pass
class A:~ def __bool__(s): return P(True) ## a = A()~def g(a: a and int): pass
class A:~ def __bool__(s): return P(True) ## a = A()~try: raise KeyError\
~except a and KeyError: pass
class A:~ def __or__(s, k): return P(KeyError) ## a = A()~try: raise KeyError~except a | 1: pass
class M(type):~ def __or__(s, k): return P(int)~class A(metaclass=M): pass\
 ## def g(a: A | None): pass
class M(type):~ def __getitem__(s, k): return P(int)~class A(metaclass=M): pass\
 ## def g(a: A[int]): pass
class M(type):~ def __instancecheck__(s, k): return P(True)~class A(metaclass=M): pass\
 ## match 1:~ case A(): pass
class A:~ def __eq__(s, k): return P(True)~class N:~ V = A() ## match [1]:~ case [N.V]: pass
class A:~ @property~ def x(s): return P(1) ## match A():~ case A(x=2): pass\
~ case A(x=_) if P(1): pass
class A:~ @property~ def __class__(s): return P(A) ## isinstance(A(), str)
class A:~ @property~ def __doc__(s): return P("")~ def __call__(s): pass ## a = A()\
~@functools.wraps(a)~def g(): pass
class A:~ def __index__(s): return P(1) ## for _ in enumerate([], A()): pass
def fill(d): d[1] = 1; d[2] = 2; return [1, 2] ## d = {}~for _ in zip(d, fill(d)): P(1)
def fill(d): d[1] = 1; d[2] = 2; return 0 ## d = {}~for _ in enumerate(d.items(), fill(d)): P(1)
class A:~ def __len__(s): return B()~class B:~ def __index__(s): return P(1) ## len(A())
class A:~ def __init__(s): s.n = 0~ @property~ def grow(s): s.n = 3; return 0 ## a = A()\
~sum((P(1) for _ in [1] for _ in range(a.n)), a.grow)
def fill(d): d.append(1); return 0 ## d = []~two(*(P(1) for _ in [1] for _ in d), b=fill(d))
d = collections.defaultdict(int)~def g(a: d[0]): pass~for _ in d: P(1)
class A:~ def __instancecheck__(s, o): return P(True)~G = A() ## isinstance(1, G)
n = 3~def g(a=(n := 0), b=n):~ for _ in range(3 - b): P(1)~g()
"""
# Where Python itself raises, with no handler that names the error.
ERRORS = """
xs = [1, 2, 3]~try: two(*xs)~except Exception: P(1)
xs = 2.5~try: two(*xs)~except Exception: P(1)
h = [two][0] if 0 else two~try: h(1, c=3)~except Exception: P(1)
def g(a): pass~try: g(1, a=3)~except Exception: P(1)
def g(*, a): pass~try: g()~except Exception: P(1)
def g(a, b): pass~try: g(b=1)~except Exception: P(1)
def g(a, /): pass~try: g(a=1)~except Exception: P(1)
t = (1, 2)~try: two(*t, b=1)~except Exception: P(1)
class A: pass ## try: A(1)~except Exception: P(1)
class A:~ def __init__(s): return 1 ## try: A()~except Exception: P(1)
@dataclasses.dataclass~class A:~ a: int ## try: A()~except Exception: P(1)
class A:~ def __len__(s): return -1 ## try: len(A())~except Exception: P(1)
class A:~ def __len__(s): return -1 ## try: bool(A())~except ValueError: P(1)
class A:~ def __bool__(s): return 1 ## try: bool(A())~except Exception: P(1)
def ever():~ while True: pass~ yield ## try: len(ever())~except Exception: P(1)
def ever():~ while True: pass~ yield ## try: sum(ever(), "")~except Exception: P(1)
xs = []~try:~ def g(a: xs[0]): pass~except IndexError: P(1)
XS = [] ## try:~ def g(a: XS[0]): pass~except IndexError: P(1)
class A: pass ## try: del A.y~except Exception: P(1)
try: int.y = 1~except Exception: P(1)
e = 1~try: raise KeyError~except KeyError as e: pass~try: e~except Exception: P(1)
n = 5~try: x = {**[], 1: (n := 0)}~except Exception:~ for _ in range(n): P(1)
n = 5; y = 2.5~try: x = {[]: 1, **{1: (n := 0)}}~except Exception:~ for _ in range(n): P(1)
n = 5; y = 2.5~try: y.foo(n := 0)~except Exception:~ for _ in range(n): P(1)
n = 5; y = None~try: y.append(n := 0)~except Exception:~ for _ in range(n): P(1)
n = 0; y = 2.5~try: two(*y, b=(n := 5))~except Exception:~ for _ in range(n): P(1)
def ever():~ while True: pass ## y = None~try: y.foo(ever())~except Exception: P(1)
def ever():~ while True: pass ## try: logging.nothing(ever())~except Exception: P(1)
class A:~ def __enter__(s):~  while True: pass ## try:~ with A(): pass~except Exception: P(1)
class A:~ def m(s): pass~def ever():~ while True: pass~class B(A):~ def n(s): super().k(ever())\
 ## try: B().n()~except Exception: P(1)
class E(Exception): pass ## try: E(a=1)~except Exception: P(1)
try: KeyError(a=1)~except Exception: P(1)
try: x = collections.defaultdict(3)~except Exception: P(1)
try: x = isinstance(1, typing.Any)~except Exception: P(1)
try:~ @functools.wraps(u)~ def g(): pass~except Exception: P(1)~u = 1
def g(): pass~try:~ u.x: int~except Exception: P(1)~u = 1
import abc~class A(abc.ABC):~ @abc.abstractmethod~ def m(s): pass ## try: A()\
~except Exception: P(1)
"""


class EndlessError(BaseException):
    """Stands for a loop with no end, under CPython."""


def rows(*tables):
    return [row for table in tables for row in table.strip().splitlines()]


def program(row, start, odd=None, action="raise ValueError"):
    """The probe with the number `odd` does `action` once it has ticked."""
    numbers = itertools.count()
    text = re.sub(r"\bP\(", lambda _: f"p{next(numbers)}(", row).replace("~", "\n")
    above, _, body = text.rpartition(" ## ")
    probes = "".join(
        f"def p{i}(x):\n tick({2**i})\n {action if i == odd else 'return x'}\n"
        for i in range(next(numbers))
    )
    if odd is not None or re.search(r"(?m)^(raise|assert|with A\(\): raise)", body):
        body = f"try:\n{textwrap.indent(body, ' ')}\nexcept Exception: tick(5000)"
    return f"{HEADER}{probes}{above}\ndef f():\n {start}\n{textwrap.indent(body, ' ')}\n"


def measured(text):
    scope = {"tick": (ticks := []).append, "EndlessError": EndlessError}
    exec(text, scope)
    ticks.clear()
    scope["f"]()
    return sum(ticks)


@pytest.fixture
def read(tmp_path):
    def item(text, claim, infer=False):
        text = text.replace("\ndef f():", f"\n@spec({claim})\ndef f():")
        (path := tmp_path / "example.py").write_text(f"from tachis_py import spec, tick{text}")
        [found] = frontend.read(path, vague=infer, specs_only=True).items
        return found

    before = gc.get_threshold()
    gc.set_threshold(200_000, 20, 20)  # As in `tachis check`: terms are many, and have no cycles.
    yield item
    gc.set_threshold(*before)


def is_proved(item):
    return isinstance(search.decide(item, infer=False, seconds=300), Certified)


@pytest.mark.parametrize("row", rows(SYNTAX, IMPLICIT))
def test_no_claim_is_proved_whichever_probe_raises(read, row):
    starts = (
        [COARSE, EXACT] if isinstance(read(program(row, EXACT), "cost=0"), Function) else [EXACT]
    )
    for start, odd in itertools.product(starts, [None, *range(row.count("P("))]):
        cost = measured(text := program(row, start, odd))
        assert cost > 0
        assert not is_proved(read(text, f"cost={cost - 1}")), text


@pytest.mark.parametrize("row", rows(ERRORS))
def test_a_handler_sees_what_python_raises(read, row):
    for start in EXACT, COARSE:
        cost = measured(text := program(row, start))
        assert cost > 0
        assert not is_proved(read(text, f"cost={cost - 1}")), text


@pytest.mark.parametrize("row", rows(SYNTAX)[::2])
def test_no_inferred_or_lower_bound_is_wrong(read, row):
    cost = measured(text := program(row, EXACT, row.count("P(") // 2))
    assert not conclude(read(text, f"at_least={cost + 1}"), None, seconds=300).is_whole
    text = program(row, COARSE, row.count("P(") // 2)
    verdict = search.decide(read(text, "cost=0", infer=True), infer=True, seconds=300)
    if isinstance(verdict, Certified) and "not counted" not in " ".join(verdict.function.provided):
        assert eval(re.sub(r"most\(.*\)", "2", show(verdict.function.claim.cost))) >= cost


@pytest.mark.parametrize("row", rows(SYNTAX)[1::2] + rows(IMPLICIT))
def test_it_does_not_end_if_the_last_probe_that_runs_does_not(read, row):
    for odd in reversed(range(row.count("P("))):
        with contextlib.suppress(EndlessError):
            measured(program(row, EXACT, odd, "raise EndlessError"))
            continue
        text = program(row, EXACT, odd, "while True: pass")
        assert not conclude(read(text, "ends=True"), None, seconds=300).is_whole, text
        return
    pytest.fail("no probe runs")


@pytest.mark.parametrize(
    "row",
    [
        "x = lambda a=P(1), b=P(2), *, c=P(3): 0",
        "two(*P((1,)), b=P(2))",
        "max(P([1]), key=lambda x: x.real)",
        "for _ in zip(P([1]), enumerate(P({1: 2}).items(), P(1))): P(1)",
        "class A:~ @property~ def m(self): return P(two) ## A().m(P(1), P(2))",
        "class A:~ def __len__(s): return P(1) ## T = typing.Any~def g(a: list[T]): pass~len(A())",
    ],
)
def test_the_true_claim_is_proved(read, row):
    text = program(row, COARSE)
    assert is_proved(read(text, f"cost={measured(text)}"))


@pytest.mark.parametrize(
    "annotation",
    [
        "Rows | None",
        "Table[Node]",
        "Box[T]",
        "list[Point]",
        "typing.Literal[Hue.RED]",
        "set[Node.Id]",
    ],
)
def test_a_type_alias_in_an_annotation_is_translated_exactly(read, annotation):
    above = """
        T = typing.TypeVar("T")
        class Node:
            class Id: pass
            def __getitem__(self, key): tick(1)
            def __or__(self, other): tick(1)
        class Box(typing.Generic[T]): pass
        class Hue(enum.Enum): RED = enum.auto()
        Point = collections.namedtuple("Point", ["x", "y"])
        Rows = list[tuple[Node, ...]]
        Table = dict[str, T]
    """
    text = program(f"{textwrap.dedent(above)} ## def g(a: {annotation}): pass", EXACT)
    assert measured(text) == 0
    assert isinstance(item := read(text, "cost=0"), Function) and is_proved(item)
