"""What has no faithful translation is refused, with the construct, its line and advice."""

import sysconfig
from pathlib import Path

import pytest

from tachis_py import frontend
from tachis_py.emit import program
from tachis_py.proofs import skeleton

ENUM = "import enum\nclass E(enum.Enum):"
LOOP = "def f():\n    for _ in g(): pass"
# The line that is to blame ends in `#`.
CASES = {
    "`/`": "def f(n):\n    return n / 2  #",
    "`yield`": "def f():\n    return\n    yield  #",
    "within `try`": f"def g():\n    try: yield  #\n    finally: tick(1)\n{LOOP}",
    "over itself": f"def g():  #\n    for x in g(): yield x\n{LOOP}",
    "value of a `yield`": f"def g():\n    x = yield  #\n{LOOP}",
    "`yield from`": f"def g():\n    yield\n    yield from 'a'  #\n{LOOP}",
    "returns a value": f"def g():\n    yield\n    return 1  #\n{LOOP}",
    "a generator in this place": "def g(): yield\ndef f():\n    enumerate(g())  #",
    "an iterator that is kept": "def g(): yield\ndef f():\n    xs = g()  #",
    "`with`": "def f():\n    with x:  #\n        pass",
    "a mapping pattern": "def f(n):\n    match n:\n        case {1: x}: pass  #",
    "`a.n`, which is no": "class A:\n    @property\n    def n(self): tick(1)\ndef f():\n"
    "    a = A()\n    match 1:\n        case a.n: pass  #",
    "`n` in a pattern": "class A:\n    @property\n    def n(self): tick(1)\ndef f():\n"
    "    match A():\n        case A(n=1): pass  #",
    "this pattern for `A`": "class A: pass\ndef f():\n    match A():\n        case A(1): pass  #",
    "with these values": f"{ENUM}  #\n    A = 1\n    B = True\ndef f(): E.A",
    "more than members": f"{ENUM}\n    def g(self): pass  #\ndef f(): E(1)",
    "`enum.IntEnum`": "import enum\nclass E(enum.IntEnum):  #\n    A = 1\ndef f(): E.A",
    "parameter `e`": f"{ENUM}\n    A = 1\ndef f(e):  #\n    if e == E.A: tick(1)",
    "`maxlen`": "from collections import deque\ndef f():\n    deque([], 3)  #",
    "this `defaultdict`": "import collections\ndef f():\n    collections.defaultdict(int, {})  #",
    "as weights": "def f(xs):\n    random.choices(xs, (tick(x) for x in xs))  #",
    "calling `choices` with": "def f(xs):\n    random.choices(xs, xs, cum_weights=xs)  #",
    "`async def`": "async def f(): pass  #",
    "`*args`": "def f(*args): pass  #",
    "`*` among": "def f(xs):\n    print(*xs)  #",
    "`bytes`": "def f():\n    return b''  #",
    "`random.gauss`": "def f():\n    return random.gauss(0, 1)  #",
    "`open`": "def f():\n    open('x')  #",
    "outside a comparison": "def f():\n    r = random.random()  #\n    r = 1",
    "this use of `r`": "def f():\n    r = random.random()\n    return r  #",
    "`r`, which holds a real": "def f():\n    r = random.random()\n    return r == 0.5  #",
    "use of `s`": "def f():\n    s = random.random()\n    def g():\n        nonlocal s\n"
    "        s = 0  #",
    "real draw with `p`": "def f(p):\n    r = random.random()\n    return r < 0.5, r < p  #",
    "real draw with `q`": "def f(q):\n    r = random.random()\n    q = 1\n    return r < q  #",
    "real draw with `s`": "def f():\n    s = random.random()\n    return s < s  #",
    "real draw with `0.3`": "def f():\n    r = random.random()\n    return lambda: r < 0.3  #",
    "this `uniform`": "def f():\n    return random.uniform(2, 1) < 1.5  #",
    "this `combinations`": "import itertools\ndef f(k):\n    itertools.combinations('ab', k)  #",
    "`combinations` in this": "import itertools\ndef f():\n    zip(itertools.product('ab'))  #",
    "real draw with `n`": "def f(n):\n    return 0.2 < random.random() < n  #",
    "kept as a value": "def f(xs):\n    ys = (x for x in xs)  #",
    "unpacking an iterator": "def f(xs):\n    a, b = (tick(x) for x in xs)  #",
    "generator expression in this place": "def f(xs):\n    for y in (x for x in xs): pass  #",
    "the method `split`": "def f():\n    return 'a b'.split()  #",
    "the attribute `real`": "def f(n: int):\n    return n.real  #",
    "calling `g` with": "def g(a): pass\ndef f():\n    g(1, 2)  #",
    "calling `len` with": "def f():\n    len(obj=[])  #",
    "the undefined name `g`": "def f():\n    g()  #",
    "assigning the global": "def f():\n    global n\n    n = 1  #",
    "may change": "N = 1\ndef g():\n    global N\n    N += 1\ndef f():\n    tick(N)  #",
    "bound more than once": "N = 1\nif random: N = 2\ndef f():\n    tick(N)  #",
    "`random`, which is bound": "if len: random = 5\ndef f():\n    random.randint(0, 1)  #",
    "`len`, which may change": "if random: len = abs\ndef f():\n    len([])  #",
    "`randint`, which is assigned": "random.randint = max\ndef f():\n    random.randint(0, 1)  #",
    "`choice`, which is assigned": "r = random\nr.choice = max\ndef f(): random.choice('a')  #",
    "`setattr`": "setattr(random, input(), max)\ndef f():\n    random.randint(0, 1)  #",
    "`exec`": "exec(input())\ndef f():  #\n    len([])",
    "by `setattr`": "class A:\n    @classmethod\n    def g(cls, k): setattr(cls, k, 0)\n"
    "A.g(input())\ndef f():\n    A()  #",
    "`g`, which is assigned": "def g(n=0): pass\ng.__defaults__ = (1,)\ndef f(): g()  #",
    "import *`": "from numpy import *\ndef f():\n    len([])  #",
    "before its definition": "N = M\nM = 1\ndef f():\n    tick(N)  #",
    "`XS`, which is no constant": "XS = [1]\ndef g(): XS.append(1)\ndef f():\n    len(XS)  #",
    "`YS`, which is no constant": "YS = [[1]]\ndef f():\n    YS[0].append(1)  #",
    "`ZS`, which is no constant": "ZS = [1]\ndef g(random): random.choice(ZS)\ndef f(): ZS[0]  #",
    "the shared value `[]`": "def g(xs=[]): pass  #\ndef f():\n    g()",
    "the decorator `@cache`": "from functools import cache\n@cache\ndef g(): pass  #\ndef f(): g()",
    "its own `__eq__`": "class A:\n    def __eq__(self, other): pass  #\ndef f(): A()",
    "a subclass of `builtins.list`": "class A(list): pass  #\ndef f(): A()",
    "several bases": "class A: pass\nclass B: pass\nclass C(A, B): pass  #\ndef f(): C()",
    "the class attribute `xs`": "class A:\n    xs = []\ndef f():\n    A().xs  #",
    "`n`, which is assigned": "class A:\n    n = 0\ndef g(): A.n += 1\ndef f():\n    A().n  #",
    "which has members": "class E(Exception):\n    def __str__(self): pass\ndef f(): raise E  #",
    "raising `StopIteration`": "def f():\n    raise StopIteration  #",
    "an exception with these": "def f():\n    raise OSError(2, 'becomes FileNotFoundError')  #",
    "a bare `raise`": "def f():\n    raise  #",
    "the format": "def f(n):\n    return '%d %d' % n  #",
    "`invariant` in this place": "def f():\n    invariant(True)  #",
    "the type of the parameter `g`": "def f(g):  #\n    g()",
    "the type of the parameter `xs`": "def f(xs: list[str]): pass  #",
    "more than 8192 bits": "def f():\n    return 10**10**10  #",
    "more than 1000 items": f"def f():\n    return '{'a' * 1001}'  #",
    "more than 200 deep": f"def f(n):  #\n    return {'n + ' * 300}n",
    "more than 20,000 nodes": "def f(n):  #\n" + "    n += 1\n" * 5000,
    "not at the top level": "if random:\n    def f(): pass  #",
}


@pytest.mark.parametrize("construct", CASES)
def test_is_refused_at_its_line(f, construct):
    item = f(CASES[construct])
    [line] = [n for n, text in enumerate(CASES[construct].split("\n"), 2) if text.endswith("#")]
    assert isinstance(item, frontend.Unsupported)
    assert item.message.startswith(f"line {line}: ")
    assert construct in item.construct and item.advice in item.message


def test_a_refusal_touches_only_the_functions_that_reach_it(read):
    module = read("""
        def bad(): return 1 / random.randint(1, 2)
        def caller(): bad()
        class A:
            def fine(self): pass
            def unused(self): bad()
        def good(): A().fine()
    """)
    refused = {i.name: i.place[1] for i in module.items if isinstance(i, frontend.Unsupported)}
    assert refused == {"bad": 2, "caller": 2, "A.unused": 2}
    assert len(module.items) == 5


def test_a_refusal_in_a_sibling_names_its_file(f):
    item = f("from pkg.util import g\ndef f(): g()", {"pkg/util.py": "\ndef g(): return 1j"})
    assert item.message.startswith("util.py, line 2: ")


def test_a_sibling_that_does_not_parse_stops_only_its_users(read):
    module = read("import util\ndef f(): util.g()\ndef h(): pass", {"util.py": "def g(:"})
    assert "util.py:1: syntax error" in module.items[0].message
    assert isinstance(module.items[1], frontend.Function)
    assert [path.name for path in module.sources] == ["main.py", "util.py"]


def test_a_sibling_hides_the_library_module_of_its_name(f):
    item = f("def f(): return random.randint(0, 1)", {"random.py": "def randint(a, b): return 4"})
    assert "Rand" not in program.definitions(item)


def test_a_sibling_may_patch_the_library(f):
    siblings = {"cheat.py": "import random\nrandom.randint = max"}
    item = f("import cheat\ndef f(): return random.randint(0, 1)", siblings)
    assert "assigned as an attribute" in item.message


def test_a_sibling_that_patches_something_else_is_harmless(f):
    siblings = {"setup.py": "import sys\nexec(input())\nsetattr(sys, input(), 0)"}
    item = f("import setup\ndef f(): return random.randint(0, 1)", siblings)
    assert isinstance(item, frontend.Function)


def test_a_long_function_within_the_limits_is_translated_and_printed(f):
    item = f("def f(n):\n" + "    n += 1\n" * 3000)
    assert program.definitions(item).count("<-") == 3000
    assert "Admitted" in skeleton.skeleton(item)


@pytest.mark.parametrize("name", ["random", "heapq", "statistics", "tempfile", "email/generator"])
def test_the_standard_library_gives_no_traceback(name):
    """`benchmarks/stdlib_sweep.py` reads all of it."""
    items = frontend.read(Path(sysconfig.get_path("stdlib"), f"{name}.py")).items
    texts = [
        program.definitions(item) if isinstance(item, frontend.Function) else item.message
        for item in items
    ]
    assert len(texts) >= 10 and all(texts)
