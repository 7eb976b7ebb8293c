"""Seeded random programs over the supported Python.

Each production is a template whose `<holes>` are filled at random. A tame program is well
typed, so that its translation must never be stuck. A wild one mixes the types up now and then.
"""

import random
import re
from functools import cache

HEADER = """\
import math
import random
import secrets
from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from random import choice as pick, randrange
from tachis_py import tick

RATE = 0.25
LIMIT = 2 ** 3 - 1
STEPS = [-1, 0, 2]

class Lost(LookupError):
    pass

@dataclass
class Box:
    size: int = 3
    held: list = field(default_factory=list)

    def grow(self, by=1):
        self.size = (self.size + by) % 50
        self.held.append(by)
        return self.size

    @property
    def twice(self):
        tick(1)
        return 2 * self.size

class Node:
    WEIGHT = 4

    def __init__(self, value, rest=None):
        self.value, self.rest = value, rest

    def grow(self, by=2):
        return self.value + by + (self.rest.grow() if self.rest else self.WEIGHT)

class Leaf(Node):
    WEIGHT = 5

    def __init__(self, value):
        super().__init__(value - 1)

def noisy(n, /, extra=0, *, scale=1):
    tick(n % 7)
    return n + extra * scale

def even(n):
    return True if n <= 0 else odd(n - random.randint(1, 2))

def odd(n):
    return False if n <= 0 else even(n - 1)

def twice(action, n):
    return action(action(n))
"""

# The first list of each kind has the leaves.
EXPRESSIONS = {
    "int": (
        ["a", "b", "c", "a", "b", "0", "1", "2", "3", "-1", "-4", "7", "LIMIT", "Node.WEIGHT"],
        """
        (<int> + <num>); (<num> - <int>); (<int> * <num> % 1009); (<int> // <int>); (<num> % <int>)
        (-<num>); (+<num>); (~<int>); (<int> & <num>); (<num> | <int>); (<int> ^ <int>)
        (<int> % 9) ** (<int> % 4); (<int> % 99 << <small>); (<int> >> <small>); abs(<num>)
        pow(<int>, <int> % 5, <int>); divmod(<int>, <int>)[<small>]; (<int>).bit_length()
        (<int> if <any> else <int>); (<int> or <int>); (<int> and <int>); (c := <int>); int(<num>)
        len(<sized>); <list>[<small>]; <pair>[<small>]; <dict>[<small>]; <dict>.get(<int>, <int>)
        xs.pop(); ys.pop(<small>); <list>.index(<small>); <list>.count(<num>); d.pop(<small>)
        d.pop(<small>, <int>); d.setdefault(<small>, <int>); ord(<str>[0]); STEPS[<small>]
        sum(<ints>); sum(<ints>, <int>); min(<ints>); max(<ints>, default=<int>); max(<set>)
        min(<int>, <num>); max(<num>, <int>, <int>); min(<ints>, key=<function>); sum(<set>)
        max(<int>, <int>, key=<function>); noisy(<int>); noisy(<int>, scale=<small>, extra=<int>)
        <function>(<int>); twice(<function>, <int>); helper(<int>); helper(step=<int>, n=<int>)
        <object>.grow(); <object>.grow(by=<int>); box.size; box.twice; <node>.value; <node>.WEIGHT
        random.randint(<small>, <int>); randrange(<small>); random.randrange(<int>, <int>, <small>)
        random.getrandbits(<small>); pick(<list>); random.choice(STEPS); secrets.randbelow(<int>)
        rng.randint(0, 3); rng.choice(<range>); random.randint(-2, 5); randrange(4); maybe
        queue.pop(); queue.popleft(); <deque>[<small>]; tally[<small>]; Counter(<ints>)[<small>]
        math.gcd(<int>, <num>); math.isqrt(<int>); math.comb(<small>, <small>)
        """,
    ),
    "bool": (
        ["True", "False", "flag"],
        """
        (<num> <order> <num>); (<int> <order> <int> <order> <int>); (not <any>); bool(<any>)
        (<bool> and <bool>); (<bool> or <bool>); (<bool> & <bool>); (<bool> ^ <bool>)
        (<num> in <container>); (<int> not in <container>); (<str> in <str>); (<any> == <any>)
        (<list> <order> <list>); (<str> <order> <str>); (<pair> <order> <pair>); (<set> != <set>)
        (<dict> == <dict>); (<list> is <list>); (<any> is None); (<node>.rest is not None)
        any(<ints>); all(<ints>); any(<bool_of_v> for v in <ints_once>); even(<small>)
        (random.random() < RATE); (0.7 >= rng.random()); (random.random() > 1 / 3); (0 < RATE <= 1)
        (random.random() < 1 - RATE); (random.random() <= 1 / <int>); isinstance(<any>, (int, str))
        isinstance(<object>, Node); (<small> in d.values()); (<node> == <node>)
        """,
    ),
    "list": (
        ["xs", "ys", "xs", "ys", "[1, 2, 3]", "[]"],
        """
        [<int>, <num>]; [<int>, *<ints_once>][:7]; (<list> + <list>)[:7]; (<list> * <small>)[:7]
        (<small> * [<int>]); <list>[<end>:<end>]; <list>[<end>:<end>:<end>]; list(<ints>)
        sorted(<ints>); sorted(<set>, reverse=<bool>)
        sorted(<ints>, key=<function>, reverse=<bool>)
        [<int_of_v> for v in <ints_once>]; [v for v in <ints_once> if <bool_of_v>]; <list>.copy()
        [v - w for v in <range> for w in range(v % 3)]; [a for a in range(a % 4)]; box.held[:5]
        [v * w % 9 for v, w in <pairs>]; [g() for g in [lambda: v for v in <range>]]
        random.sample(<list>[:9], <small>); rng.sample(<range>, k=1); (<list> or <list>)
        [v + w for v, w in <dict>.items()]; list(<dict>.values()); list(<deque>)
        random.choices(<list>, k=<small>); rng.choices(<pair>, [<int> % 3, RATE], k=<small>)
        """,
    ),
    "pair": (["pair", "(1, 2)"], "(<int>, <num>); divmod(<int>, 3); <pair>[::-1]"),
    "str": (
        ["text", "'ab'", "''", "'é'"],
        """
        (<str> + <str>)[:5]; <str>[<small>]; <str>[<end>:<end>]; (<str> * <small>)[:5]; pick(<str>)
        '-'.join(pick('xyz') for _ in <range>); chr(97 + <int> % 3)
        max(<str>); ''.join(sorted(<str>))
        """,
    ),
    "set": (
        ["s", "{1, 2}"],
        "set(<ints>); {<int>, <num>}; {<int_of_v> for v in <ints_once>}; (<set> | <set>); "
        "(<set> - <set>); (<set> & <set>); (<set> ^ <set>); <set>.union(<ints>)",
    ),
    "deque": (["queue"], "deque(<ints>); queue.copy()"),
    "dict": (
        ["d", "{0: 5, 1: 6}"],
        "{<num>: <int>, <small>: <int>}; {<int_of_v>: <int> for v in <range>}; "
        "dict(<pairs>); d.copy()",
    ),
    "node": (["node"], "Node(<int>); Node(<int>, rest=<node>); Leaf(<int>)"),
    "object": (["box", "node"], "Box(<int>); Box(held=[<int>]); <node>"),
    "function": (
        ["abs", "noisy", "helper"],
        "(lambda v: <int_of_v>); (lambda v, w=<int>: v - w); (lambda v: v % 2)",
    ),
    "range": (
        ["range(3)"],
        "range(<small>); range(<small>, <small>); range(<small>, <small>, <small>)",
    ),
    "small": (["0", "1", "2", "-1", "3", "-2", "1", "2"], "(<int> % 7 - 2); (<int> % 3)"),
}
# These only choose among other kinds.
CHOICES = {
    "num": "<int>; <int>; <int>; <bool>",
    "any": "<int>; <bool>; <bool>; <list>; <str>; <pair>; <set>; <dict>; None; <node>; <deque>",
    "sized": "<list>; <str>; <set>; <dict>; <range>; <deque>",
    "container": "<list>; <set>; <dict>; <pair>; <range>",
    "ints_once": "<list>; <list>; <range>; <pair>; reversed(<list>); reversed(<range>); "
    "list(<dict>)",
    "ints": "<ints_once>; <ints_once>; (<int_of_v> for v in <ints_once>)",
    "pairs": "enumerate(<ints_once>); enumerate(<list>, start=<int>); "
    "zip(<ints_once>, <ints_once>)",
    "int_of_v": "(v + <int>); noisy(v); (<int> // v); (v if <bool> else <int>)",
    "bool_of_v": "(v <order> <int>); (noisy(v) % 2 == 0); <bool>",
    "order": "<; <=; ==; !=; >; >=",
    "end": "<small>; <small>; None",
    "variable": "a; b; c",
    "error": "ValueError; Lost; KeyError; IndexError; RuntimeError; ZeroDivisionError",
    "caught": "<error>; LookupError; (ArithmeticError, ValueError); NameError; Exception; "
    "Exception",
}
SIMPLE = """
    <variable> = <int>; <variable> += <num>; <variable> -= <int>
    <variable> //= <int>; a = b = <int>
    a, b = <int>, a; a, c = <pair>; b, *ys = <ints_once>; (a, b), c = <pair>, <int>; flag = <bool>
    [a, b] = <list>; flag |= <bool>; xs = <list>; ys = <list>; pair = <pair>; text = <str>
    s = <set>; d = <dict>; node = <node>; xs[<small>] = <int>; ys[<small>] += <int>; maybe = <int>
    xs[<small>], xs[<small>] = xs[<small>], <int>; xs[<end>:<end>] = <list>[:2]; del xs[<small>]
    del ys[<end>:<end>]; ys += <list>[:2]; xs *= <int> % 2
    xs.append(<int>); ys.insert(<small>, <int>)
    xs.extend(<range>); ys.extend(v for v in <list>[:2])
    xs.remove(<small>); ys.reverse(); xs.sort()
    ys.sort(key=lambda v: -noisy(v) // 2, reverse=<bool>); s.add(<num>); s.discard(<small>)
    s.remove(<small>); s |= <set>; s -= <set>; s.update(<ints>); d[<small>] = <int>; del d[<small>]
    d[<small>] += <int>; d.update(<dict>); box.size += <int>
    node.value = <int>; node.WEIGHT = <int>
    tick(<num>); tick(<num>); tick(<int>); random.shuffle(xs); rng.shuffle(ys); <any>; pass
    assert <any>, <int>; print(<any>, f"{<plain>:3d} {text!r}", "%d" % <int>, sep=<str>); s.clear()
    queue.append(<int>); queue.appendleft(<int>); queue.rotate(<int>); queue.extendleft(<range>)
    queue[<small>] = <int>; queue.remove(<small>); tally[<small>] += <int>; s &= <set>
"""
COMPOUND = [
    "if <any>:\n@",
    "if <bool>:\n@\nelse:\n@",
    "if <bool>:\n@\nelif <bool>:\n@\nelse:\n@",
    "while <bool> and randrange(3):\n*",
    "while randrange(3):\n*\nelse:\n@",
    "while True:\n    if not randrange(3):\n        break\n*",
    "for <variable> in <ints_once>:\n*",
    "for LOCAL in <range>:\n    tick(LOCAL)\n*\nelse:\n@",
    "for a, LOCAL in <pairs>:\n    b = LOCAL\n*",
    "try:\n@\nexcept <caught>:\n@",
    "try:\n@\nexcept Exception:\n    tick(100)",
    "try:\n@\nexcept Exception:\n    tick(100)",
    "try:\n@\nexcept <caught> as error:\n@\n    raise error\nexcept:\n@\nelse:\n@",
    "try:\n@\nexcept <caught>:\n@\n    raise\nfinally:\n@",
    "try:\n@\nfinally:\n@",
    "match <any>:\n case 0 | True | None:\n@\n case [a, *ys] if <bool>:\n@\n case _:\n@",
    "match <int>, <num>:\n case (b, 1) | (2, b):\n@\n case (int(c), _) if <bool>:\n@",
    "for _ in set(<ints>):\n*",
    "LOCAL = <int>\nif <bool>:\n@\ntick(LOCAL)",
]
FUNCTION = """
def main(a: int, b: int, xs: list[int]):
    c, flag, ys, pair, text, s, d = 1, False, [4, 0, 5], (3, 1), "abc", {2, 3}, {1: 2, 2: 0}
    box, node, rng = Box(), Node(2, Leaf(1)), random.Random(7)
    queue, tally = deque([2, 0, 1]), defaultdict(int)
    if a > -3:
        maybe = 6

    def helper(n, step=1):
        nonlocal b, c
        b += step
        tick(1)
        return n - b

    def part():
        nonlocal a, b, c, flag, xs, ys, pair, text, s, d, node, maybe
%s

    try:
%s
        tick(part() or 0)
    except %s:
        tick(1000)
    return a, b, c, flag, xs, ys, pair, text, s, d, box, node, queue, tally
"""


@cache
def _alternatives(text):
    return [part.strip() for part in re.split(r"[;\n]", text) if part.strip()]


class Generator:
    expressions, choices, simple, compound = EXPRESSIONS, CHOICES, SIMPLE, COMPOUND
    jumps = ("return <int>", "raise <error>", "raise <error>(<str>)", "del maybe")
    misfits = ("<any>", "<any>", "<object>", "<range>", "RATE", "helper")

    def __init__(self, seed, is_wild):
        self.random, self.is_wild = random.Random(seed), is_wild
        self.locals = 0

    def fill(self, template, depth, may_assign=True):
        # Python bars the walrus from a comprehension's iterable, and a lambda would keep it.
        may_assign &= " for " not in template and "lambda" not in template
        return re.sub(r"<([a-z_]+)>", lambda m: self.expression(m[1], depth, may_assign), template)

    def expression(self, kind, depth, may_assign):
        if kind == "plain":
            return self.random.choice("abc")
        if kind in self.choices:
            template = self.random.choice(_alternatives(self.choices[kind]))
            return self.fill(template, depth, may_assign)
        if self.is_wild and self.random.random() < 0.04:
            other = self.random.choice(self.misfits)
            return f"({self.fill(other, 0, may_assign)})"
        leaves, others = self.expressions[kind]
        if depth <= 0 or self.random.random() < 0.3:
            return self.random.choice(leaves)
        options = [t for t in _alternatives(others) if may_assign or ":=" not in t]
        return self.fill(self.random.choice(options), depth - 1, may_assign)

    def block(self, depth, in_loop, indent="    ", most=2):
        count = self.random.randint(1, most)
        lines = "\n".join(self.statement(depth, in_loop) for _ in range(count))
        return "\n".join(indent + line for line in lines.split("\n"))

    def statement(self, depth, in_loop):
        chance = self.random.random()
        if chance < 0.12:
            jump = self.random.choice(self.jumps + ("break", "continue") * 3 * in_loop)
            return self.fill(jump if depth < 2 and chance < 0.04 else f"if <bool>:\n    {jump}", 1)
        if depth == 0 or chance < 0.6:
            template = self.random.choice(_alternatives(self.simple))
            return self.fill(template, self.random.randint(1, 3))
        self.locals += 1
        template = self.random.choice(self.compound).replace("LOCAL", f"k{self.locals}")
        return "\n".join(
            self.block(depth - 1, in_loop or line == "*") if line in "@*" else self.fill(line, 2)
            for line in template.split("\n")
        )


def program(seed, is_wild):
    """The source of a module whose function `main` takes two integers and a list."""
    generator = Generator(seed, is_wild)
    inner, outer = (generator.block(2, False, " " * 8, most) for most in (2, 4))
    return HEADER + FUNCTION % (inner, outer, generator.fill("<caught>", 0))
