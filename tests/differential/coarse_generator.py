"""Seeded random programs for the coarse translation, in the templates of `generator`.

Each block starts with a tick of its own, so that the ticks of a run show its path. A program ends
by going through each container and integer that it used, so that they show its state too.
"""

import re

from differential.generator import Generator

IMPORTS = """
    bisect collections contextlib copy functools heapq itertools kit math operator queue random
    settings
"""
FROM_KIT = """
    Bag Guard Leaf Lost Node Pile STEPS bump cached countdown counter depth doubled forward noisy
    push remember share spread
"""
# At most one of these runs as the module loads.
PATCHES = [
    "settings.LEVEL = 4",
    "settings.LEVEL += 1",
    "settings.NAMES.append('c')",
    "setattr(settings, 'LEVEL', 3)",
    "kit.LIMIT = 5",
    "kit.STEPS.extend([1, 3])",
    "Node.WEIGHT = 4",
    "Node.grow = lambda self, by=1: tick(21) or by",
    "kit.noisy = lambda n, extra=0, scale=1: tick(22) or n",
    "def retune(module):\n    module.LEVEL = 5\nretune(settings)",
    "other = kit\nother.LIMIT = 1",
    "kit.bump(2)",
    "math.floor = lambda x: 4",
]
PARAMETERS = {
    "a": "int", "b": "int", "xs": "list[int]", "rows": "list[list[int]]", "p": "float",
    "word": "str", "table": "dict[int, list[int]]", "given": "Bag", "maybe": "int | None",
}  # fmt: skip
LOCALS = {
    "c": "1", "flag": "False", "x": "0.5", "ys": "[4, 0, 5]", "zs": "ys", "grid": "[ys, [1]]",
    "pair": "(3, ys)", "text": "'a b'", "s": "{2, 3}", "d": "{1: 2, 2: 0}", "bag": "Bag(1, ys)",
    "node": "Node(2, [7])", "twin": "node", "line": "collections.deque([2, 0])",
    "tally": "collections.Counter([1, 2])", "groups": "collections.defaultdict(list)",
    "box": "queue.SimpleQueue()", "more": "counter(1)", "rng": "random.Random(7)",
}  # fmt: skip
# What shows the state of each name.
SIZES = {
    "xs": "xs", "ys": "ys", "zs": "zs", "text": "text", "s": "s", "d": "d", "bag": "bag.held",
    "node": "node.held", "given": "given.held", "line": "line", "tally": "tally",
    "groups": "groups", "LOG": "kit.LOG", "STEPS": "STEPS", "NAMES": "settings.NAMES",
}  # fmt: skip
NUMBERS = {
    "a": "a", "b": "b", "c": "c", "bag": "bag.size", "node": "node.size", "given": "given.size",
    "more": "more()", "bump": "kit.total",
}  # fmt: skip
HOLDERS = {"zs", "grid", "pair", "bag"}  # of `ys`
TABLES = {"rows": "rows", "grid": "grid", "table": "table.values()"}

EXPRESSIONS = {
    "int": (
        ["a", "b", "c", "a", "c", "0", "1", "2", "3", "-1", "kit.LIMIT", "settings.LEVEL"],
        """
        (<int> + <num>); (<num> - <int>); (<int> * <small>); (<int> // <int>); (<num> % <int>)
        (-<num>); (<int> & <num>); <small> ** 2; (<int> >> 1); abs(<num>); int(<num>); (maybe or 2)
        divmod(<int>, <int>)[1]; (<int> if <any> else <int>); (<int> or <int>); (c := <int>)
        len(<sized>); len(<sized>); len(<list>); <list>[<small>]; pair[0]; <dict>[<small>]
        <dict>.get(<int>, <int>); <list>.pop(); <list>.pop(<small>); d.pop(<small>); s.pop()
        d.pop(<small>, <int>); d.setdefault(<small>, <int>); line.popleft(); tally[<small>]
        sum(<ints>); min(<ints>); max(<ints>, default=<int>); min(<int>, <num>); STEPS[<small>]
        max(<num>, <int>, <int>); min(<list>, key=<function>); max(<int>, <int>, key=<function>)
        int(<float>); round(<float>); math.floor(<float>); math.ceil(<int> / 2); int(<int> * 0.7)
        math.floor(<int>); noisy(<int>); kit.noisy(<int>, scale=<small>, extra=<int>); kit.level()
        <function>(<int>); forward(<function>, <int>); forward(noisy, <int>, extra=<int>)
        spread(<int>, <int>, other=<int>); spread(*<list>); spread(*(<int>, <int>), scale=2)
        spread(**{'scale': <small>}); noisy(<int>, **{'extra': 2}); share(<small>); cached(<small>)
        depth(<small>); more(); more(<small>); bump(); kit.total; Node.WEIGHT; <node>.WEIGHT
        <node>.grow(); <node>.grow(by=<small>); <object>.size; <object>.size; <node>.twice
        Pile(<list>)[<small>]; random.randint(<small>, <int>); random.randrange(<small>)
        rng.randint(0, 3); random.choice(<list>); random.choice((1, 2, 4)); random.choice(STEPS)
        random.getrandbits(2); heapq.heappop(<list>); bisect.bisect(<list>, <int>)
        functools.reduce(lambda v, w: <int_of_v>, <list>); operator.sub(<int>, <int>)
        next(iter(<list>), <int>); next((v for v in <list> if <bool_of_v>), 0)
        """,
    ),
    "bool": (
        ["flag", "(a < b)", "(c > 0)", "True"],
        """
        (<num> <order> <num>); (<int> <order> <int> <order> <int>); (not <any>); bool(<any>)
        (<bool> and <bool>); (<bool> or <bool>); (<num> in <sized_ints>); (<str> in <str>)
        (<any> == <any>); (<str> != <str>); (<list> == <list>); (<list> is <list>); (maybe is None)
        (<any> is None); (<float> <order> <float>); (<float> <order> <int>); (<list> < <list>)
        any(<ints>); all(<bool_of_v> for v in <ints_once>); isinstance(<any>, int)
        (random.random() < p); (0.7 >= rng.random()); (random.random() > 1 / 3)
        (random.random() < 1 - p); (0.2 < random.random() < 0.6); (<object> is <object>)
        """,
    ),
    "float": (
        ["x", "p", "0.1", "1.5", "2.0"],
        """
        (<float> + <float>); (<float> * <int>); (<int> / <int>); (1 - <float>); math.sqrt(<int>)
        float(<int>); random.random(); random.uniform(0, 3); random.gauss(0, 1); min(<float>, 1)
        (0.1 + 0.2); abs(<float>); 2 ** -1
        """,
    ),
    "list": (
        ["xs", "ys", "zs", "xs", "ys", "[1, 2, 3]", "[]"],
        """
        [<int>, <num>]; [<int>, *<ints_once>]; (<list> + <list>); (<list> * <small>); list(<ints>)
        <list>[<end>:<end>]; <list>[<end>:<end>:<end>]; sorted(<ints>); <list>.copy(); pair[1]
        sorted(<list>, key=<function>); [<int_of_v> for v in <ints_once>]; (<list> or <list>)
        [v for v in <ints_once> if <bool_of_v>]; [w for v in <rows> for w in v]; <object>.held
        <object>.held; <rows>[<small>]; <rows>[<small>]; table[<small>]; groups[<small>]
        table.get(<small>, <list>); random.choice(<rows>); max(<rows>, key=len); <rows>.pop()
        max(<list>, <list>); (<list> if <bool> else <list>); push(<list>, <small>); doubled(<list>)
        forward(push, <list>, count=2); remember(<int>); kit.LOG; copy.copy(<list>)
        copy.deepcopy(<rows>)[0]; copy.copy(<rows>)[0]; random.sample(<list>, <small>)
        random.choices(<list>, k=<small>); list(map(<function>, <list>)); sum(<rows>, <list>)
        list(filter(<function>, <list>)); list(itertools.chain(<list>, <ints_once>))
        heapq.nsmallest(<small>, <list>); operator.iadd(<list>, [1]); box.get_nowait()
        """,
    ),
    "rows": (
        ["rows", "grid"],
        "[<list>, <list>]; ([<list>] * 2); <rows>[:]; list(<rows>); list(table.values()); "
        "[[0] * <small> for _ in <range>]; sorted(<rows>)",
    ),
    "str": (
        ["text", "word", "'ab'", "''"],
        """
        (<str> + <str>); <str>[<small>]; <str>[<end>:<end>]; (<str> * <small>); <str>.strip()
        <str>.upper(); '-'.join(<str>); <str>.split()[0]; f'{a}:{x:.1f}'; ('%d' % <int>); str(<int>)
        <str>.replace('a', 'bc'); random.choice(settings.NAMES)
        """,
    ),
    "set": (
        ["s", "s", "{1, 2}"],
        "set(<ints>); {<int>, <num>}; {<int_of_v> for v in <ints_once>}; (<set> | <set>); "
        "(<set> - <set>); <set>.union(<list>); <set>.intersection(<list>); <set>.copy()",
    ),
    "dict": (
        ["d", "d", "tally", "{0: 5, 1: 6}"],
        "{<num>: <int>, <small>: <int>}; {v: <int> for v in <range>}; dict(<pairs>); "
        "<dict>.copy(); {**<dict>, 3: 1}; dict(<dict>); collections.Counter(<list>)",
    ),
    "node": (["node", "twin"], "Node(<int>, <list>); Leaf(<int>, <list>); (node or twin)"),
    "object": (
        ["bag", "node", "twin", "given"],
        "Bag(<int>); Bag(held=<list>); <node>; copy.copy(bag); [bag][0]",
    ),
    "function": (
        ["abs", "noisy", "more", "share"],
        "(lambda v: <int_of_v>); (lambda v, w=<int>: v - w); (lambda v: len(push(<list>))); "
        "node.grow; functools.partial(noisy, extra=<small>); counter(<small>)",
    ),
    "range": (
        ["range(3)", "range(a)"],
        "range(<small>); range(<int> % 5); range(<small>, <small>, <small>); range(len(<list>))",
    ),
    "small": (["0", "1", "2", "-1", "3", "1", "2"], "(<int> % 5 - 1); (<int> % 3)"),
}
CHOICES = {
    "num": "<int>; <int>; <int>; <bool>",
    "any": "<int>; <bool>; <bool>; <list>; <list>; <str>; <set>; <dict>; None; <float>; maybe; "
    "line; Pile(<list>)",
    "sized": "<sized_ints>; <sized_ints>; <str>; <rows>; <str>.split(); Pile(<list>); groups",
    "sized_ints": "<list>; <list>; <set>; <dict>; <range>; line; tuple(<list>); <dict>.values()",
    "ints_once": "<sized_ints>; <list>; <range>; reversed(<list>)",
    "ints": "<ints_once>; <ints_once>; (<int_of_v> for v in <ints_once>); countdown(<small>)",
    "pairs": "enumerate(<ints_once>); enumerate(<list>, start=<int>); <dict>.items(); "
    "zip(<ints_once>, <ints_once>)",
    "int_of_v": "(v + <int>); noisy(v); (<int> // v); (v if <bool> else <int>); more(v)",
    "bool_of_v": "(v <order> <int>); (noisy(v) % 2 == 0); <bool>",
    "order": "<; <=; ==; !=; >; >=",
    "end": "<small>; <small>; None",
    "variable": "a; b; c",
    "held": "xs; ys; zs; <object>.held",
    "error": "ValueError; Lost; KeyError; ZeroDivisionError",
    "caught": "<error>; IndexError; LookupError; (ArithmeticError, ValueError); Exception",
}
SIMPLE = """
    <variable> = <int>; <variable> = <int>; <variable> += <num>; <variable> -= <int>; a, b = b, a
    c, zs = pair; b, *ys = <ints_once>; [a, c] = <list>; flag = <bool>; x = <float>; x += 0.1
    <held> = <list>; <held> = <list>; <held> += <sized_ints>; <held> *= <small>; xs, ys = ys, xs
    pair = <int>, <list>; text = <str>; text += <str>; s = <set>; d = <dict>; twin = <node>
    grid = <rows>; <list>[<small>] = <int>; <list>[<small>] += 1; <list>[<end>:<end>] = <list>
    del <list>[<small>]; del <list>[<end>:<end>]; <list>.append(<int>); <list>.append(<int>)
    <list>.insert(<small>, <int>); <list>.extend(<ints>); <list>.remove(<small>); <list>.clear()
    <list>.sort(key=<function>); <list>.reverse(); <rows>.append(<list>); <rows>[<small>] = <list>
    table[<small>] = <list>; groups[<small>].append(1); table.setdefault(<small>, <list>).append(1)
    s.add(<num>); s.discard(<small>); s.remove(<small>); s |= <set>; s -= <set>; s.update(<ints>)
    <dict>[<small>] = <int>; del <dict>[<small>]; <dict>[<small>] += 1; <dict>.update(<dict>)
    <dict>.popitem(); <dict>.clear(); line.append(<int>); line.extendleft(<range>); line.rotate(1)
    <object>.size += <int>; <object>.size = <int>; <node>.WEIGHT = <small>; kit.total = <small>
    setattr(<object>, 'size', <small>); vars(bag).update(size=3); random.shuffle(<list>)
    heapq.heappush(<list>, <int>); bisect.insort(<list>, <int>); list.append(<list>, 1)
    operator.setitem(d, <small>, 1); operator.methodcaller('append', 1)(<list>); box.put(<list>)
    box.get_nowait().append(1); (<list>.append,)[0](1); tick(abs(a)); tick(len(<list>)); <any>
    assert <any>, 'own'; print(<list>, <float>); <int>; <int>; <list>
"""
COMPOUND = [
    "if <any>:\n@",
    "if <bool>:\n@\nelse:\n@",
    "while <bool> and random.randrange(3):\n*\nelse:\n@",
    "while <list>:\n*\n    if random.random() < 0.4:\n        break",
    "x = random.random()\nif x < 0.3:\n@\nelif x < <float>:\n@",
    "for <variable> in <ints_once>:\n*",
    "for _ in <sized>:\n*\nelse:\n@",
    "for _ in <ints>:\n*",
    "for zs in <rows>:\n*",
    "for c, LOCAL in <pairs>:\n*",
    "try:\n@\nexcept <caught>:\n@",
    "try:\n@\nexcept Exception:\n@",
    "try:\n@\nexcept <caught> as error:\n@\n    raise error\nexcept:\n@\nelse:\n@",
    "try:\n@\nexcept <caught>:\n@\n    raise\nfinally:\n@",
    "try:\n@\nfinally:\n@",
    "with Guard(<list>, <bool>) as zs:\n@",
    "with contextlib.suppress(<caught>):\n@",
    "match <any>:\n case 0 | True | None:\n@\n case [c, *ys] if <bool>:\n@\n case _:\n@",
    "def LOCAL(n=<small>, *rest):\n    nonlocal a, b, c, ys\n    c += n\n    ys = <list>\nLOCAL()",
    "@kit.repeated(<small>)\ndef LOCAL(items):\n    items.append(noisy(c))\nLOCAL(<list>)",
    "LOCAL = <function>\nif <bool>:\n@\nc = LOCAL(<int>)",
]


class _Coarse(Generator):
    expressions, choices, simple, compound = EXPRESSIONS, CHOICES, SIMPLE, COMPOUND
    jumps = ("return <int>", "raise <error>('own')")

    def __init__(self, seed):
        super().__init__(seed, is_wild=False)
        self.blocks, self.favourites = 0, {}

    def tick(self):
        self.blocks += 1
        return f"tick({100 + self.blocks})"

    def expression(self, kind, depth, may_assign):
        """Few names and little depth make a program in which the statements bear on each other."""
        if kind in self.expressions and (depth <= 0 or self.random.random() < 0.25):
            leaves = self.expressions[kind][0]
            if kind != "small":
                leaves = self.favourites.setdefault(kind, self.random.choices(leaves, k=2))
            return self.random.choice(leaves)
        return super().expression(kind, min(depth, 2), may_assign)

    def block(self, depth, in_loop, indent="    ", most=2):
        return f"{indent}{self.tick()}\n{super().block(depth, in_loop, indent, most)}"

    def epilogue(self, used):
        for name in (name for name in SIZES if name in used):
            yield f"for _ in {SIZES[name]}:\n        {self.tick()}"
        for name in (name for name in NUMBERS if name in used):
            yield f"for _ in range({NUMBERS[name]} % 5):\n        {self.tick()}"
        for name in (name for name in TABLES if name in used):
            yield f"for row in {TABLES[name]}:\n        for _ in row:\n            {self.tick()}"


def _names(text):
    return set(re.findall(r"\w+", text))


def program(seed, spec):
    """The source of a module with a function `main`, whose `@spec` has these options.

    It names `outside`, so that no time goes into an exact translation.
    """
    generator = _Coarse(seed)
    chance = generator.random.random
    body = generator.block(generator.random.choice([0, 0, 1, 1, 1, 1, 2]), False, most=2)
    if chance() < 0.4:
        inner = body.replace("\n", "\n    ")
        body = f"    try:\n    {inner}\n    except Exception:\n        {generator.tick()}"
    used = _names(body)
    probes = list(generator.epilogue(used | {"ys"} if used & HOLDERS else used))
    used |= {"c"}
    for name in reversed(LOCALS):
        used |= _names(LOCALS[name]) if name in used else set()
    parameters = ", ".join(f"{name}: {kind}" for name, kind in PARAMETERS.items() if name in used)
    lines = [
        f"@spec({spec}, outside=[])\ndef main({parameters}):",
        *(f"    {name} = {value}" for name, value in LOCALS.items() if name in used),
        body,
        *(f"    {line}" for line in probes),
        "    return c\n",
    ]
    text = "\n".join(lines)
    patches = [patch for patch in PATCHES if _names(patch) & used - {"kit", "c", "1", "2", "3"}]
    if patches and chance() < 0.3:
        text = f"{generator.random.choice(patches)}\n{text}"
    used = _names(text)
    imports = [f"import {name}" for name in IMPORTS.split() if name in used]
    imports += (f"from kit import {name}" for name in FROM_KIT.split() if name in used)
    return "\n".join([*imports, "from tachis_py import spec, tick", text])


def inputs(source):
    """An expression for each parameter."""

    def numbers():
        return [source.randint(-1, 4) for _ in range(source.choice([0, 1, 2, 3, 3]))]

    made = {
        "a": source.randint(-1, 4), "b": source.randint(0, 4), "xs": numbers(),
        "rows": [numbers() for _ in numbers()], "p": source.randint(0, 8) / 8,
        "word": "a ßa"[source.randint(0, 4) :], "table": {key: numbers() for key in numbers()},
        "maybe": source.choice([None, 0, 3]),
    }  # fmt: skip
    bag = f"Bag({source.randint(0, 3)}, {numbers()})"
    return {name: repr(value) for name, value in made.items()} | {"given": bag}
