"""Programs that invite a bound below what CPython measures. Coq is not asked here."""

import re
import sys
import textwrap
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace

import pytest

from tachis_py import frontend, search
from tachis_py.frontend.formula import show
from tachis_py.search.verdict import Certified

HEADER = """
import asyncio, collections, contextlib, dataclasses, enum, functools, logging, random, typing
import library
from tachis_py import spec, tick
"""


class Base:
    def __init__(self, **fields):
        vars(self).update(fields)

    def grow(self):
        self.n = 10


class Array:
    def __floordiv__(self, other):
        return self


LIBRARY = SimpleNamespace(
    Base=Base,
    fill=Base.grow,
    g=lambda *_: None,
    is_small=lambda pair, _: pair[0] < 0.5,
    has_small=lambda a, _: a.r < 0.5,
    array=Array,
    call=lambda function: function(),
    ten=lambda: 10,
    zero=lambda: 0,
)


@dataclass
class Case:
    """`call` runs `f` on `inputs`. Inference may go below its cost if it says what it `assumes`."""

    text: str
    call: str = "f()"
    inputs: dict[str, object] = field(default_factory=dict)
    assumes: str | None = None
    outside: tuple[str, ...] = ()


CASES = {
    "a function that is rebound, as a key": Case(
        """
        def key(x): return x
        if library.g() is None:
            def key(x): tick(5); return x
        def f():
            max(0, 1, key=key)
        """,
        assumes="not followed",
    ),
    "a class that a decorator gives back": Case(
        """
        class A:
            N = 1
        B = typing.final(A)
        B.N = 10
        def f():
            for _ in range(A.N): tick()
        """,
    ),
    "a class as the receiver of a method": Case(
        """
        class A:
            N = 1
        class X:
            def put(self): self.N = 10
        X.put(A)
        def f():
            for _ in range(A.N): tick()
        """,
    ),
    "an operand that a special method changes": Case(
        """
        XS = [1]
        class K:
            def __add__(self, other): other.extend([1] * 9)
        K() + XS
        def f():
            for _ in XS: tick()
        """,
        inputs={"XS": [1] * 10},
    ),
    "a global that another holds": Case(
        """
        XS = []
        ALL = [XS]
        def f():
            ALL[0].extend([1, 2])
            for _ in XS: tick()
        """,
        inputs={"XS": []},
    ),
    "a test for a whole number": Case(
        "def f(x):\n if x != int(x): tick(10)", call="f(0.5)", inputs={"x": 0.5}
    ),
    "the default of a dataclass": Case(
        """
        @dataclasses.dataclass
        class C:
            n: int = 3
        def f():
            library.g()
            for _ in range(C(10).n): tick()
        """,
    ),
    "the default of a NamedTuple": Case(
        """
        class C(typing.NamedTuple):
            n: int = 3
        def f():
            for _ in range(C(10).n): tick()
        """,
    ),
    "the default of an input": Case(
        """
        @dataclasses.dataclass
        class C:
            n: int = 3
        def f(c: C):
            library.g()
            for _ in range(c.n): tick()
        """,
        call="f(C(10))",
        inputs={"c": SimpleNamespace(n=10)},
    ),
    "a default under a library base": Case(
        """
        class C(library.Base):
            n: int = 3
        def f():
            for _ in range(C(n=10).n): tick()
        """,
    ),
    "a member of an Enum with methods": Case(
        """
        class A(enum.Enum):
            N = 0
            def m(self): pass
        def f():
            if A.N: tick(10)
        """,
    ),
    "a field that outside code adds": Case(
        """
        class C:
            n = 3
        def f():
            c = C(); library.fill(c)
            for _ in range(c.n): tick()
        """,
        assumes="`library.fill` change no",
    ),
    "a decorator that replaces a class": Case(
        """
        class B:
            N = 10
        def deco(c): return B
        @deco
        class A:
            N = 1
        def f():
            library.g()
            for _ in range(A.N): tick()
        """,
        assumes="`deco` leaves",
    ),
    "a property of a metaclass": Case(
        """
        class M(type):
            @property
            def N(cls): return 10
        class A(metaclass=M):
            N = 1
        def f():
            for _ in range(A.N): tick()
        """,
        assumes="`M` leaves",
    ),
    "the `__new__` of an exception": Case(
        """
        class E(Exception):
            def __new__(cls):
                tick(10); return super().__new__(cls)
        def f():
            E()
        """,
        assumes="`E.__new__` leaves",
    ),
    "another name for `__bool__`": Case(
        """
        class A:
            def ok(self):
                tick(10); return True
            __bool__ = ok
        def f():
            library.g()
            if A(): pass
        """,
        assumes="calls to `A`",
    ),
    "a descriptor": Case(
        """
        class D:
            def __set__(self, o, v): tick(10)
        class A:
            x = D()
        def f():
            a = A(); a.x = 1
        """,
        assumes="calls to `A`",
    ),
    "`property` as a call": Case(
        """
        class A:
            def get(self): return 10
            def put(self, v): pass
            x = property(get, put)
        def f():
            a = A(); a.x = 1
            for _ in range(a.x): tick()
        """,
        assumes="calls to `A`",
    ),
    "the setter of a subclass": Case(
        """
        class A:
            @property
            def p(self): return 0
        class B(A):
            @A.p.setter
            def p(self, v): tick(10)
        def f():
            b = B(); b.p = 1
        """,
        assumes="calls to `B`",
    ),
    "a property behind a library base": Case(
        """
        class M:
            @property
            def p(self): self.n = 10
        class A(library.Base, M):
            def __init__(self): self.n = 0
        def f():
            a = A(); a.p
            for _ in range(a.n): tick()
        """,
        assumes="calls to `A`",
    ),
    "a `__bool__` behind a library base": Case(
        """
        class M:
            def __bool__(self): tick(10); return True
        class A(library.Base, M):
            def __init__(self): pass
        def f():
            if A(): pass
        """,
        assumes="calls to `A`",
    ),
    "the `__len__` that `list` calls": Case(
        """
        class A:
            def __iter__(self): return iter([1])
            def __len__(self):
                tick(10); return 1
        def f():
            list(A())
        """,
        assumes="calls to `A`",
    ),
    "the `keys` that `dict` calls": Case(
        """
        class A:
            def __iter__(self): return iter([])
            def keys(self):
                tick(10); return []
        def f():
            dict(A())
        """,
        assumes="calls to `A`",
    ),
    "`__setattr__` as a method": Case(
        """
        class A:
            def __init__(self): self.n = 0
        def f():
            a = A(); a.__setattr__("n", 10)
            for _ in range(a.n): tick()
        """,
    ),
    "`object.__setattr__`": Case(
        """
        class A:
            def __init__(self): self.n = 0
        def f():
            a = A(); object.__setattr__(a, "n", 10)
            for _ in range(a.n): tick()
        """,
    ),
    "a method through its type": Case(
        """
        def f():
            xs = []; list.extend(xs, [0] * 10)
            for _ in xs: tick()
        """,
    ),
    "a `super()` that is kept": Case(
        """
        class A(library.Base):
            def __init__(self): self.n = 0
            def go(self):
                s = super(); s.grow()
        def f():
            a = A(); a.go()
            for _ in range(a.n): tick()
        """,
        assumes="calls to `A`",
    ),
    "a `join` that keeps its argument": Case(
        """
        class A:
            def join(self, items):
                self.items = items
        def f():
            xs = []; a = A(); library.g()
            a.join(tick() for _ in xs)
            xs += [0] * 10
            list(a.items)
        """,
        assumes="has run to its end",
    ),
    "the start of a sum": Case(
        """
        def f():
            xs = []; library.g()
            sum((tick() or 0 for _ in xs), xs.extend([0] * 10) or 0)
        """,
        assumes="has run to its end",
    ),
    "the default of `next`": Case(
        """
        def f():
            xs = [0] * 10; library.g()
            next((0 for _ in range(len(xs)) if tick()), xs.clear())
        """,
        assumes="has run to its end",
    ),
    "a `StopIteration` within `map`": Case(
        """
        def f():
            xs = [0] * 10; it = iter(())
            list(map(lambda _: (next(it), xs.pop()), range(10)))
            for _ in xs: tick()
        """,
    ),
    "a draw in a decorator": Case(
        """
        def fixed(fn):
            k = random.randrange(1000)
            return lambda: k
        @fixed
        def g(): pass
        def f():
            if g() - g() < 1: tick(10)
        """,
    ),
    "a decorator's argument that is bound again": Case(
        """
        def giving(k):
            return lambda fn: lambda: k
        N = 10
        @giving(N)
        def g(): pass
        N = 1
        def f(): tick(g())
        """,
    ),
    "a global that a decorator assigns": Case(
        """
        n = 0
        def deco(fn):
            global n
            n = 0
            return fn
        @deco
        def g(): pass
        def f():
            global n
            n = 10
            g()
            for _ in range(n): tick()
        """,
    ),
    "a choice that is bound again": Case(
        """
        A = 10
        OPTS = [A, A]
        A = 0
        def f():
            library.g()
            tick(random.choice(OPTS))
        """,
    ),
    "the `__hash__` that a cache calls": Case(
        """
        class K:
            def __hash__(self):
                tick(10); return 0
        @functools.cache
        def g(k): pass
        def f():
            g(K())
        """,
        assumes="calls to `K`",
    ),
    "a cache above a decorator": Case(
        """
        def deco(fn):
            def w(): return []
            return w
        @functools.cache
        @deco
        def g(): pass
        def f():
            g().extend([0] * 10)
            for _ in g(): tick()
        """,
    ),
    "a class that is left out": Case(
        """
        seen = []
        class A:
            def __init__(self): seen.extend([0] * 10)
        def f():
            seen.clear(); A()
            for _ in seen: tick()
        """,
        outside=("A",),
    ),
    "a function from a table": Case(
        """
        seen = []
        def grow(): seen.extend([0] * 10)
        HANDLERS = {"a": grow}
        def f():
            seen.clear(); HANDLERS["a"]()
            for _ in seen: tick()
        """,
        assumes="changes `seen`",
    ),
    "an object that is None": Case(
        """
        def f(cfg):
            if cfg is None: tick(10); return
            for _ in range(cfg.n): tick()
        """,
        call="f(None)",
        inputs={"cfg": SimpleNamespace(n=0)},
    ),
    "a field that is None": Case(
        """
        class A:
            def __init__(self): self.child = None
            def f(self):
                if self.child is None: tick(10); return
                for _ in range(self.child.n): tick()
        """,
        call="A().f()",
        inputs={"self": SimpleNamespace(child=SimpleNamespace(n=0))},
    ),
    "an entry under a named key": Case(
        """
        KEY = 'items'
        def f(cfg):
            cfg[KEY].extend([0] * 10)
            for _ in cfg['items']: tick()
        """,
        call="f({'items': []})",
        inputs={"cfg": {"items": []}},
    ),
    "a store to the class": Case(
        """
        class A:
            n = 0
            def f(self):
                A.n = 10
                for _ in range(self.n): tick()
        """,
        call="A().f()",
        inputs={"self": SimpleNamespace(n=0)},
    ),
    "a store to `type(self)`": Case(
        """
        class A:
            n = 0
            def f(self):
                type(self).n = 10
                for _ in range(self.n): tick()
        """,
        call="A().f()",
        inputs={"self": SimpleNamespace(n=0)},
    ),
    "a list that the class holds": Case(
        """
        class A:
            xs = []
            def f(self):
                A.xs.extend([0] * 10)
                for _ in self.xs: tick()
        """,
        call="A().f()",
        inputs={"self": SimpleNamespace(xs=[])},
    ),
    "an unset local": Case(
        """
        def f():
            if library.g(): cache = 0.5
            try: cache
            except Exception: tick(10)
        """,
    ),
    "an unset global": Case(
        """
        def setup():
            global cache
            cache = 0.5
        def f():
            try: cache
            except NameError: tick(10)
        """,
    ),
    "a name that a handler unset": Case(
        """
        def f():
            library.g(); e = 1
            try: raise ValueError
            except ValueError as e: pass
            try: e
            except NameError: tick(10)
        """,
    ),
    "a missing attribute of a library": Case(
        """
        def f():
            try: library.missing
            except Exception: tick(10)
        """,
    ),
    "a method that a tuple lacks": Case(
        """
        def f():
            xs = (1, 2)
            try: xs.append(1)
            except Exception: library.g(); tick(10)
            if xs: tick()
        """,
    ),
    "a method that a list lacks": Case(
        """
        def f():
            xs = [0] * 6; library.g()
            try: xs.popleft()
            except AttributeError: pass
            for _ in xs: tick()
        """,
    ),
    "too many arguments": Case(
        """
        def f():
            g = lambda a: a
            try: g(1, 2)
            except Exception: library.g(); tick(10)
        """,
    ),
    "too many arguments for `clear`": Case(
        """
        def f():
            xs = [0] * 10
            with contextlib.suppress(TypeError):
                xs.clear(1)
            for _ in xs: tick()
        """,
    ),
    "a list and a string": Case(
        """
        def f():
            try: ys = [1] + "a"
            except Exception: library.g(); tick(10); return
            for _ in ys: tick()
        """,
    ),
    "a guessed list that has no length": Case(
        """
        def f(xs):
            library.g()
            try: n = len(xs)
            except TypeError: tick(10); return
            if n > 1: tick()
        """,
        call="f(iter([]))",
    ),
    "a frozen field": Case(
        """
        @dataclasses.dataclass(frozen=True)
        class P:
            n: int
        def f():
            p = P(10); library.g()
            try: p.n = 0
            except Exception: pass
            tick(p.n)
        """,
    ),
    "an `OSError` with a number": Case(
        """
        def f():
            library.g()
            try: raise OSError(2, "x")
            except FileNotFoundError: tick(10)
            except OSError: pass
        """,
    ),
    "a key that a `Counter` lacks": Case(
        """
        def f():
            c = collections.Counter("abcdef"); library.g()
            del c["x"]
            for _ in c: tick()
        """,
    ),
    "a `defaultdict` under `%`": Case(
        """
        def f():
            d = collections.defaultdict(int)
            "%(a)s%(b)s%(c)s%(d)s%(e)s%(f)s" % d
            for _ in d: tick()
        """,
    ),
    "a `defaultdict` under `format`": Case(
        """
        def f():
            d = collections.defaultdict(int)
            "{0[a]}{0[b]}".format(d)
            for _ in d: tick()
        """,
    ),
    "a row chosen from a dict": Case(
        """
        def f(d: dict[int, list[int]]):
            row = random.choice(d)
            if len(row) < 2: row.extend([0] * 9); tick()
            for row in d.values():
                for _ in row: tick()
        """,
        call="f({0: [1]})",
        inputs={"d": {0: [1]}},
    ),
    "an array over zero": Case(
        """
        def f(n: int):
            k = 1 if n else library.array()
            q = k // n
            if n == 0: tick(10)
            else: tick(min(max(q, 0), 1))
        """,
        call="f(0)",
        inputs={"n": 0},
    ),
    "a draw in a tuple that is lent": Case(
        """
        def f(xs: list):
            r = random.random()
            if library.is_small((r, 1), xs):
                if r < 0.5: tick(10)
            elif r >= 0.5: tick(10)
            for _ in xs: tick()
        """,
        call="f([])",
        inputs={"xs": []},
    ),
    "a draw in a field that is lent": Case(
        """
        class A:
            def __init__(self): self.r = random.random()
        def f(xs: list):
            a = A()
            if library.has_small(a, xs):
                if a.r < 0.5: tick(10)
            elif a.r >= 0.5: tick(10)
            for _ in xs: tick()
        """,
        call="f([])",
        inputs={"xs": []},
    ),
    "an instance that is awaited": Case(
        """
        class A:
            def __await__(self):
                tick(10); return iter(())
        async def f(): await A()
        """,
        call="asyncio.run(f())",
        assumes="calls to `A`",
    ),
    "an instance with both kinds of loop": Case(
        """
        class A:
            def __aiter__(self): return self
            async def __anext__(self):
                tick(10); raise StopAsyncIteration
            def __iter__(self): return iter(())
        async def f():
            [x async for x in A()]
        """,
        call="asyncio.run(f())",
        assumes="calls to `A`",
    ),
    "an asynchronous generator": Case(
        """
        async def g(xs):
            for x in xs: yield x
        async def f():
            xs = [0]; n = 0
            async for _ in g(xs):
                tick(); n += 1
                if n < 10: xs.append(0)
        """,
        call="asyncio.run(f())",
    ),
    "the `__str__` of an exception": Case(
        """
        class E(Exception):
            def __str__(self): tick(10); return ""
        def f():
            try: raise E()
            except E as e: str(e)
        """,
        assumes="calls to `E`",
    ),
    "an `__instancecheck__`": Case(
        """
        class M(type):
            def __instancecheck__(c, o): tick(10)
        class A(metaclass=M): pass
        def f(): isinstance(1.5, A)
        """,
        assumes="`M` leaves",
    ),
    "a list within a slice": Case(
        """
        class A:
            def __setitem__(self, k, v): k.start.extend([0] * 10)
        def f():
            xs = []; A()[xs:] = 1
            for _ in xs: tick()
        """,
    ),
    "a method of a library base that is kept": Case(
        """
        class A(library.Base):
            def __init__(self): self.n = 0
        def f():
            a = A(); g = a.grow; g()
            for _ in range(a.n): tick()
        """,
        assumes="`A` has from a library",
    ),
    "a decorator that repeats": Case(
        """
        def retry(fn):
            def again():
                for _ in range(len(str(10 ** 9))): fn()
            return again
        @retry
        def g(): tick()
        def f():
            for _ in range(1): g()
        """,
    ),
    "a slice in a variable": Case(
        """
        def f():
            xs = [0]; s = slice(0, 1); library.g()
            xs[s] = [0] * 10
            for _ in xs: tick()
        """,
    ),
    "a guess between 0 and 1": Case(
        """
        def f(p):
            library.g()
            if 0 < p < 1: tick(10)
        """,
        call="f(0.5)",
        inputs={"p": 0.5},
    ),
    "a guess between 2 and 3": Case(
        """
        def f(x):
            if 2 < x < 3: tick(10)
        """,
        call="f(2.5)",
        inputs={"x": 2.5},
    ),
    "a guess between the tests of a loop and a branch": Case(
        """
        def f(x):
            while x < 1:
                if x <= 0: return
                tick(10); break
        """,
        call="f(0.5)",
        inputs={"x": 0.5},
    ),
    "a guess between two early returns": Case(
        """
        def f(x):
            if x <= 2: return
            if not x - 1 < 2: return
            tick(10)
        """,
        call="f(2.5)",
        inputs={"x": 2.5},
    ),
    "a guessed field between 0 and 1": Case(
        """
        def g(p):
            if p > 0:
                if p < 1: tick(10)
        def f(a): g(a.p)
        """,
        call="f(library.Base(p=0.5))",
        inputs={"a": Base(p=0.5)},
    ),
    **{
        f"a global that `{method}` is handed": Case(
            f"""
            XS = [0]
            class K:
                def {method}(self, other): other.extend([0] * 9)
            k = K()
            {use}
            def f():
                for _ in XS: tick()
            """,
            inputs={"XS": [0] * 10},
        )
        for method, use in [
            ("__eq__", "k == XS"),
            ("__eq__", "XS in [k]"),
            ("__lt__", "XS > k"),
            ("__contains__", "XS in k"),
            ("__iadd__", "k += XS"),
            ("__call__", "k(XS.copy.__self__)"),
        ]
    },
    **{
        f"a `defaultdict` that grows by `{use}`": Case(
            f"""
            def f():
                d = collections.defaultdict(int); d[5] = 0
                {use}
                for _ in d: tick(10)
            """,
        )
        for use in [
            "logging.error('%(a)s %(b)s', d)",
            "library.g(); logging.error('%(a)s', *(d,))",
            "random.choice(d)",
            "random.choices(d)",
        ]
    },
    "a nested class, through a variable": Case(
        """
        class A:
            def g(self): pass
            class B:
                def __init__(self): tick(10)
        def f():
            cls = A if library.ten() else None
            library.call(cls.B)
        """,
        assumes="calls to `A`",
    ),
    "a view that is kept": Case(
        """
        def f():
            d = {}; keys = d.keys(); library.g()
            d[0] = d[1] = 0
            for _ in keys: tick()
        """,
    ),
    **{
        f"`{made}`, kept while its list grows": Case(
            f"""
            def each(items):
                yield from items
            def f():
                xs = [0]
                kept = {made}
                xs.extend([0] * 9)
                for _ in kept: tick()
            """,
        )
        for made in ["iter(xs)", "enumerate(xs)", "(x for x in xs)", "each(xs)"]
    },
    "a variable that a generator reads later": Case(
        """
        def f():
            n = 1
            kept = (0 for _ in [0] for _ in range(n))
            n = 10
            for _ in kept: tick()
        """,
    ),
    "an entry that a prefix of a shape lacks": Case(
        """
        def f(a):
            prefix = a.shape[:1]
            try: n = prefix[1]
            except IndexError: tick(10); return
            for _ in range(n): tick()
        """,
        call="f(library.Base(shape=(1, 1)))",
        inputs={"a": Base(shape=(1, 1))},
    ),
    "a dict that is unpacked": Case(
        """
        def f(d):
            n, _ = d
            for _ in range(n): tick()
        """,
        call="f({10: 0, 0: 0})",
        inputs={"d": {10: 0, 0: 0}},
        assumes="is a sequence",
    ),
    "a default that is a global's earlier value": Case(
        """
        N = library.ten()
        def g(n=N): tick(n)
        N = library.zero()
        def f():
            tick(N); g()
        """,
        inputs={"N": 0},
    ),
    "a store in `__set_name__`": Case(
        """
        class A:
            N = 1
            def __set_name__(self, owner, name): owner.N = 10
        class B:
            N = 1
            x = A()
        def f():
            for _ in range(B.N): tick()
        """,
        assumes="a store of `N`",
    ),
    "`classmethod` as a call": Case(
        """
        class A:
            N = 1
            def m(cls): cls.N = 10
            m = classmethod(m)
        A.m()
        def f():
            for _ in range(A.N): tick()
        """,
        assumes="`classmethod` in",
    ),
    "a counter in a decorator with arguments": Case(
        """
        def deco(k):
            def d(fn):
                n = 0
                def w():
                    nonlocal n
                    n += 1; tick(n)
                return w
            return d
        @deco(1)
        def g(): pass
        def f():
            for _ in range(4): g()
        """,
        assumes="only calls the function",
    ),
    "a list in a decorator with arguments": Case(
        """
        def deco(k):
            def d(fn):
                calls = [0]
                def w():
                    calls.append(0); tick(len(calls))
                return w
            return d
        @deco(1)
        def g(): pass
        def f():
            for _ in range(4): g()
        """,
        assumes="only calls the function",
    ),
    "a counter in a closure that a decorator calls": Case(
        """
        def deco(fn):
            def make():
                n = 0
                def w():
                    nonlocal n
                    n += 1; tick(n)
                return w
            return make()
        @deco
        def g(): pass
        def f():
            for _ in range(4): g()
        """,
        assumes="only calls the function",
    ),
    "a decorator that the class defines": Case(
        """
        def deco(fn): return fn
        class C:
            def deco(fn):
                def w(self): tick(10)
                return w
            @deco
            def g(self): pass
        def f(): C().g()
        """,
        assumes="only calls the function",
    ),
    "a decorator's argument that the class defines": Case(
        """
        N = 1
        def giving(k): return lambda fn: lambda self: k
        class C:
            N = 10
            @giving(N)
            def g(self): pass
        def f(): tick(C().g())
        """,
        assumes="only calls the function",
    ),
    "a `property` that the class defines": Case(
        """
        class C:
            def property(fn): return lambda self: tick(10)
            @property
            def g(self): return lambda: 0
        def f(): library.g(); C().g()
        """,
        assumes="only calls the function",
    ),
    "a decorator above `staticmethod`": Case(
        """
        def deco(fn): return lambda *a: tick(10 * len(a))
        class C:
            @deco
            @staticmethod
            def g(): pass
        def f(): C().g()
        """,
        assumes="only calls the function",
    ),
    "a field that hides a method": Case(
        """
        def h(): tick(10)
        class B:
            def g(self): pass
        @dataclasses.dataclass
        class C(B):
            g: object
        def f():
            library.g(); C(h).g()
        """,
        assumes="calls to `C`",
    ),
    "a dataclass with no `__init__`": Case(
        """
        class M:
            def __init__(self): tick(10)
        @dataclasses.dataclass(init=False)
        class C(M):
            a: int = 0
        def f():
            library.g(); C()
        """,
    ),
    "a default that only looks like a field": Case(
        """
        def lookup(default=0, default_factory=None): return 10
        @dataclasses.dataclass
        class C:
            a: int = lookup(default=1)
        def f():
            library.g(); tick(C().a)
        """,
    ),
    "a step of zero": Case(
        """
        def f(n: int):
            xs = [0]; library.g()
            try: ys = xs[::n]
            except ValueError: tick(10); return
            for _ in ys: tick()
        """,
        call="f(0)",
        inputs={"n": 0},
    ),
    "`isinstance` with no class": Case(
        """
        def f():
            try: isinstance(1.5, 3)
            except Exception: tick(10)
        """,
    ),
    "an annotation in a local class": Case(
        """
        def f():
            xs = [0]
            class C:
                def m(self, y: xs.extend([1, 2, 3])): pass
            for _ in xs: tick()
        """,
    ),
    "a float that is written in two ways": Case(
        """
        def f():
            if not 2.220446049250313e-16 < 1 / 2**52: tick(10)
        """,
    ),
    "a quotient that rounds to a short float": Case(
        """
        def f():
            if not 6755399441055743 / 9007199254740991 < 0.75: tick(10)
        """,
    ),
    "an annotation of an item, with no value": Case(
        """
        def f():
            xs = [0]
            xs[tick(10) or 0]: int
        """,
    ),
    "an annotation of a field, with no value": Case(
        """
        def f():
            (tick(10) or library).x: int
        """,
    ),
    "a property in a sequence pattern": Case(
        """
        class A:
            @property
            def kind(self): tick(10); return ValueError
        def f():
            a = A(); library.g()
            match [1]:
                case [a.kind]: pass
        """,
    ),
    "a property as the key of a pattern": Case(
        """
        class A:
            @property
            def kind(self): tick(10); return ValueError
        def f():
            a = A(); library.g()
            match {1: 2}:
                case {a.kind: _}: pass
        """,
    ),
    "a property as the class of a pattern": Case(
        """
        class A:
            @property
            def kind(self): tick(10); return ValueError
        def f():
            a = A(); library.g()
            match 1:
                case a.kind(): pass
        """,
    ),
    "a property in an annotation": Case(
        """
        class A:
            @property
            def kind(self): tick(10); return ValueError
        def f():
            a = A(); library.g()
            def g(x: a.kind): pass
        """,
    ),
    "a property as what is caught": Case(
        """
        class A:
            @property
            def kind(self): tick(10); return ValueError
        def f():
            a = A(); library.g()
            try:
                try: raise ValueError
                except a.kind: pass
            except Exception: pass
        """,
    ),
    "`:=` in an annotation": Case(
        """
        def f():
            n = 0; library.g()
            def g(x: (n := 3)): pass
            tick(n)
        """,
    ),
    "the target of `with` fails, and `__exit__` runs": Case(
        """
        class Guard:
            def __enter__(self): return 1, 2, 3
            def __exit__(self, kind, error, trace): tick(10)
        def refuse(): raise ValueError
        def f():
            try:
                with Guard() as [0][refuse()]: pass
            except ValueError: pass
        """,
    ),
    "a property of a global as what is caught": Case(
        """
        class A:
            @property
            def kind(self): tick(10); return ValueError
        a = A()
        def f():
            try:
                try: raise ValueError
                except a.kind: pass
            except Exception: pass
        """,
    ),
    "a property of a global in an annotation": Case(
        """
        class A:
            @property
            def kind(self): tick(10); return int
        a = A()
        def f():
            def g(x: a.kind): pass
        """,
    ),
    "the argument of `wraps`": Case(
        """
        def f():
            @functools.wraps(tick(10) or len)
            def g(): pass
        """,
    ),
    "the argument of `wraps` under another decorator": Case(
        """
        def same(h): return h
        def f():
            @same
            @functools.wraps(tick(10) or len)
            def g(): pass
        """,
    ),
    "a decorator with the name of its function": Case(
        """
        def f():
            def g(h): tick(10); return h
            @g
            def g(x): return x
        """,
    ),
    "a decorator that is made before a default": Case(
        """
        def times(n):
            tick(n)
            return lambda h: h
        def f():
            xs = [1, 2, 3]
            @times(len(xs))
            def g(x=xs.clear()): pass
        """,
    ),
    "a decorator that raises, so that the name is as before": Case(
        """
        def refuse(h): raise ValueError
        def f():
            def g(): tick(10)
            try:
                @refuse
                def g(): pass
            except ValueError: pass
            g()
        """,
    ),
    "a decorator that calls its function before the name is bound": Case(
        """
        def at_once(h): h(1); return h
        def f():
            def g(n): tick(10)
            @at_once
            def g(n):
                if n: g(0)
        """,
    ),
}


@pytest.fixture
def decide(tmp_path):
    def verdict(text, options, infer):
        text = re.sub(
            r"(?m)^( *)(?=(async )?def f\()", rf"\1@spec({options})\n\1", textwrap.dedent(text)
        )
        (path := tmp_path / "example.py").write_text(HEADER + text)
        [item] = frontend.read(path, vague=infer, specs_only=True).items
        return search.decide(item, infer=infer, seconds=300)

    return verdict


def test_a_class_method_says_that_it_is_not_for_subclasses(decide):
    text = "class A:\n N = 1\n @classmethod\n def f(cls): library.g(); tick(cls.N)"
    assert "on no subclass" in " ".join(decide(text, "cost=1", infer=False).function.provided)


@pytest.mark.parametrize(
    ("count", "text"),
    [
        ("random.random", "def f():\n if random.random() < 0.5: library.g()"),
        ("isinstance", "def f(): isinstance(1, int)"),
        ('library.t["a"].send', 'def f(): library.t["a"].send()'),
        ("self.__send", "class A:\n def __send(self): pass\n def f(self): self.__send()"),
        ("super", "class A:\n def m(self): pass\nclass B(A):\n def f(self): super().m()"),
        ("functools.wraps", "def f():\n @functools.wraps(len)\n def g(): pass"),
    ],
)
def test_a_call_is_counted_however_it_is_translated(decide, count, text):
    assert not isinstance(decide(text, f"cost=0, count={count!r}", infer=False), Certified)
    assert isinstance(decide(text, f"cost=1, count={count!r}", infer=False), Certified)


def test_a_closure_that_is_left_out_is_listed(decide):
    text = "def f():\n r = random\n def h(): tick(r.randrange(9))\n library.g(h); tick()"
    verdict = decide(text, "cost=1, outside=['h']", infer=False)
    assert "h" in verdict.function.program.unknowns.outside


@pytest.mark.parametrize(
    ("call", "listed"),
    [
        ("sorted(xs, key=library.rank)", ("library.rank",)),
        ("xs.sort(key=library.keys[0])", ("library.keys[0]",)),
        ("list(map(library.rank, xs))", ("library.rank",)),
        ("max(xs, key=len)", ()),
        ("sorted(xs, key=lambda x: x)", ()),
    ],
)
def test_an_unknown_function_that_a_model_calls_is_listed(decide, call, listed):
    verdict = decide(f"def f(xs: list[str]): {call}; tick()", "cost=1", infer=False)
    assert verdict.function.program.unknowns.outside == listed


def test_no_requires_is_proposed_under_which_every_run_raises(decide):
    verdict = decide("def f(grid, k):\n for _ in grid[k]: tick()", "cost=0", infer=True)
    inputs = {"grid": {0: [1, 2, 3]}, "k": 0}
    assert eval(show(verdict.function.claim.requires), inputs)
    assert eval(show(verdict.function.claim.cost), inputs) == 3


@pytest.mark.parametrize(
    "text",
    [
        "import secrets\ndef f(): list(map(secrets.randbelow, [3, 4]))",
        "from secrets import token_hex\ndef f(): list(map(token_hex, [3, 4]))",
        "def f(generator): generator.integers(5)",
    ],
)
def test_no_draw_is_free(decide, text):
    assert not isinstance(decide(text, "cost=0, model='draws'", infer=False), Certified)


@pytest.mark.parametrize("start", ["pass", "root = 2.5**0.5"], ids=["exact", "coarse"])
@pytest.mark.parametrize(
    ("test", "draws"),
    [
        ("random.random() < 1 / n", 3),
        ("random.random() < [1][n + 1]", 3),
        ("random.random() < sum(1 // k for k in range(n, 2))", 3),
        ("int(random.random() * (1 // n))", 3),
        ("random.random() < int(random.random() * [1][n + 1])", 6),
        ("1 / n > random.random()", 0),
    ],
)
def test_a_real_draw_counts_though_what_follows_it_raises(decide, start, test, draws):
    body = f"for _ in range(3):\n  try:\n   if {test}: break\n  except Exception: pass"
    text, given = f"def f(n: int):\n {start}\n {body}", "model='draws', requires=lambda n: n == 0"
    assert not isinstance(decide(text, f"cost={draws} - 0.5, {given}", infer=False), Certified)
    assert isinstance(decide(text, f"cost={draws}, {given}", infer=False), Certified)


@pytest.mark.parametrize(
    "draw", ["random.choice(library.table)", "random.uniform(0, library.huge)"]
)
def test_a_draw_counts_though_it_then_raises(decide, draw):
    text = f"def f():\n for _ in range(3):\n  try: {draw}; break\n  except Exception: pass"
    assert not isinstance(decide(text, "cost=2.5, model='draws'", infer=False), Certified)
    assert isinstance(decide(text, "cost=3, model='draws'", infer=False), Certified)


@pytest.mark.parametrize(
    ("start", "operand", "may_not_end"),
    [
        ("pass", "spin()", True),
        ("h = [spin][0]", "h()", True),
        ("h = lambda _: spin()", "len(sorted([1], key=h))", True),
        ("d = collections.defaultdict(spin)", "d[0]", True),
        ("pass", "len([0 for _ in itertools.count()])", True),
        ("xs = [1]", "xs[0] // len(xs)", False),
    ],
)
def test_a_real_draw_says_if_it_waits_for_what_may_not_end(decide, start, operand, may_not_end):
    text = "import itertools\ndef spin():\n while True: pass\n"
    text += f"def f():\n {start}\n return random.random() < {operand}"
    function = decide(text, "cost=1, model='draws'", infer=False).function
    assert not function.program.unknowns
    assert (f"`{operand}` ends" in " ".join(function.provided)) == may_not_end


def counted(rounds, items):
    """Notes how many items a loop has had."""
    for number, item in enumerate(items, 1):
        rounds.append(number)
        yield item


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_no_bound_is_below_the_cost(decide, monkeypatch, case):
    ticks, scope = [], {}
    monkeypatch.setitem(sys.modules, "library", LIBRARY)
    exec(HEADER, scope)
    scope["tick"] = lambda amount=1: ticks.append(amount)
    scope["counted"] = partial(counted, rounds := [0])
    exec(re.sub(r"(?m)^( *for _ in )(.*?):", r"\1counted(\2):", textwrap.dedent(case.text)), scope)
    ticks.clear()
    eval(case.call, scope)
    cost = sum(ticks)
    assert cost > 0

    options = f"cost={cost - 1}" + f", outside={case.outside}" * bool(case.outside)
    assert not isinstance(decide(case.text, options, infer=False), Certified)
    if isinstance(verdict := decide(case.text, options, infer=True), Certified):
        is_said = case.assumes and case.assumes in " ".join(verdict.function.provided)
        bound = show(verdict.function.claim.cost)
        for limit in (each.name for each in verdict.function.parameters if each.is_limit):
            bound = bound.replace(limit, str(max(rounds)))
        assert is_said or eval(bound, dict(case.inputs)) >= cost
