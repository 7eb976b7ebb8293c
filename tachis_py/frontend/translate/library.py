"""The built-ins, methods and library functions that have a model.

Each takes the frame and then its arguments, with the signature that it has in Python.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from tachis_py.frontend.translate import (
    containers,
    draws,
    integers,
    iteration,
    operators,
    products,
    text,
)
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Bool, Cursor, Int, Listing, Range, Term, Value, none
from tachis_py.randml.build import STUCK, UNIT, lit, op, switch
from tachis_py.randml.runtime import call, make, sequence

Model: TypeAlias = Callable[..., Term]


def _tick(f: Frame, amount: Term | None = None, /) -> Term:
    count = amount.integer if amount else lit(1)
    f.do(count if f.linker.model == "steps" else op("Tick", count))
    return none()


def length(f: Frame, x: Term, /) -> Term:
    if isinstance(x, Listing):
        return Int(call("seq_len", x.items))
    return Int(x.length if isinstance(x, Range) else call("py_len", x.value))


def _divmod(f: Frame, a: Term, b: Term, /) -> Term:
    a, b = Int(f.fix(a.integer)), Int(f.fix(b.integer))
    quotient = operators.binary(f, ast.FloorDiv(), a, b)
    remainder = Int(op("ModOp", a.integer, b.integer))
    return Value(make("PyTuple", sequence([quotient.value, remainder.value])))


def _pow(f: Frame, base: Term, exp: Term, mod: Term | None = None) -> Term:
    power = op("PowOp", base.integer, exp.integer)
    if mod is None:
        return Int(power)
    m, n = f.fix(power), f.fix(mod.integer)
    f.raise_if(op("EqOp", n, lit(0)), "ValueError")
    return Int(op("ModOp", m, n))


def _print(
    f: Frame,
    *values: Term,
    sep: Term | None = None,
    end: Term | None = None,
    flush: Term | None = None,
) -> Term:
    text.shown(f, *values)
    for separator in filter(None, (sep, end)):
        f.do(call("py_characters", separator.value))
    if flush:
        f.do(flush.truth)
    return none()


def _log(f: Frame, msg: Term, *args: Term, exc_info: Term | None = None) -> Term:
    if len(args) == 1 and "defaultdict" in f.linker.project.mentions:  # `%(key)s` may add a key.
        msg, args = f.fixed(msg), (f.fixed(args[0]),)
        f.do(switch(args[0].value, [(make("PyDict", UNIT), STUCK)], UNIT))
    text.shown(f, msg, *args)
    if exc_info:
        f.do(exc_info.integer)
    return none()


def _pop(f: Frame, receiver: Term, key: Term | None = None, default: Term | None = None, /) -> Term:
    if key is None:
        return Value(f.attempt(call("py_pop_last", receiver.value)))
    if default is None:
        return Value(f.attempt(call("py_delitem", receiver.value, key.value)))
    return Value(f.fix(call("py_pop_or", receiver.value, key.value, default.value)))


def _lookup(name: str, f: Frame, receiver: Term, key: Term, default: Term | None = None, /) -> Term:
    return Value(f.fix(call(name, receiver.value, key.value, (default or none()).value)))


def _effect(f: Frame, name: str, *arguments: Term) -> Term:
    f.do(call(name, *(argument.value for argument in arguments)))
    return none()


def _remove(f: Frame, receiver: Term, x: Term, /) -> Term:
    f.attempt(call("py_remove", receiver.value, x.value))
    return none()


def _join(f: Frame, separator: Term, parts: Term, /) -> Term:
    between = f.fix(separator.value)
    f.do(call("py_characters", between))
    return Value(call("py_join", between, iteration.items(f, parts)))


def _view(name: str, f: Frame, receiver: Term, /) -> Term:
    return Cursor(f.fix(call(name, receiver.value)))


GENERATOR_METHODS: dict[str, Model] = {
    "choice": draws.choice,
    "choices": draws.choices,
    "getrandbits": draws.getrandbits,
    "randint": draws.randint,
    "random": draws.real,
    "randrange": draws.randrange,
    "sample": draws.sample,
    "seed": draws.seed,
    "shuffle": draws.shuffle,
    "uniform": draws.uniform,
}

FUNCTIONS: dict[str, Model] = {
    "builtins.abs": lambda f, x, /: Int(call("int_abs", x.integer)),
    "builtins.all": partial(iteration.search, False),
    "builtins.any": partial(iteration.search, True),
    "builtins.bool": lambda f, x, /: Bool(x.truth),
    "builtins.chr": lambda f, n, /: Value(call("py_chr", n.integer)),
    "builtins.dict": iteration.new_dict,
    "builtins.divmod": _divmod,
    "builtins.enumerate": iteration.enumerated,
    "builtins.int": lambda f, x=None, /: Int(x.integer if x else lit(0)),
    "builtins.len": length,
    "builtins.list": iteration.new_list,
    "builtins.max": partial(iteration.extreme, "max"),
    "builtins.min": partial(iteration.extreme, "min"),
    "builtins.ord": lambda f, c, /: Value(call("py_ord", c.value)),
    "builtins.pow": _pow,
    "builtins.print": _print,
    "builtins.range": iteration.new_range,
    "builtins.repr": lambda f, x, /: text.shown(f, x),
    "builtins.reversed": iteration.reverse,
    "builtins.set": iteration.new_set,
    "builtins.sorted": iteration.sorted_list,
    "builtins.str": lambda f, x, /: text.shown(f, x),
    "builtins.sum": iteration.total,
    "builtins.tuple": iteration.new_tuple,
    "builtins.zip": iteration.zipped,
    "collections.Counter": containers.new_counter,
    "collections.deque": containers.new_deque,
    "itertools.combinations": products.combinations,
    "itertools.count": iteration.counting,
    "itertools.pairwise": products.pairwise,
    "itertools.product": products.product,
    "itertools.repeat": products.repeated,
    **{f"logging.{level}": _log for level in ("debug", "info", "warning", "error", "critical")},
    "logging.exception": _log,
    "math.comb": integers.comb,
    "math.factorial": integers.factorial,
    "math.gcd": integers.gcd,
    "math.isqrt": integers.isqrt,
    "math.lcm": integers.lcm,
    **{f"random.{name}": model for name, model in GENERATOR_METHODS.items()},
    "random.Random": draws.generator,
    "random.SystemRandom": draws.generator,
    "secrets.SystemRandom": draws.generator,
    "secrets.choice": draws.choice,
    "secrets.randbelow": draws.randbelow,
    "secrets.randbits": draws.getrandbits,
    "tachis_py.tick": _tick,
}

_LIST, _DEQUE, _SET, _DICT = ("PyList",), ("PyDeque",), ("PySet",), ("PyDict",)
_MUTABLE = _LIST + _DEQUE + _SET + _DICT
SEQUENCES = ("PyList", "PyTuple", "PyRange", "PyDeque")

# The kinds of value that have each method, and its model, which takes the receiver first.
METHODS: dict[str, tuple[tuple[str, ...], Model]] = {
    "add": (_SET, lambda f, s, x, /: _effect(f, "py_set_add", s, x)),
    "append": (_LIST + _DEQUE, lambda f, s, x, /: _effect(f, "py_append", s, x)),
    "appendleft": (_DEQUE, lambda f, s, x, /: _effect(f, "py_append_left", s, x)),
    "bit_length": (("PyInt", "PyBool"), lambda f, n, /: Int(call("int_bit_length", n.integer))),
    "clear": (_MUTABLE, lambda f, s, /: _effect(f, "py_clear", s)),
    "copy": (_MUTABLE, lambda f, s, /: Value(call("py_copy", s.value))),
    "count": (SEQUENCES, lambda f, s, x, /: Int(call("py_count", s.value, x.value))),
    "difference": (_SET, containers.difference),
    "discard": (_SET, lambda f, s, x, /: _effect(f, "py_discard", s, x)),
    "extend": (_LIST + _DEQUE, iteration.extend),
    "extendleft": (_DEQUE, containers.extend_left),
    "get": (_DICT, partial(_lookup, "py_get")),
    "index": (SEQUENCES, lambda f, s, x, /: Value(f.attempt(call("py_index", s.value, x.value)))),
    "insert": (_LIST, lambda f, s, i, x, /: _effect(f, "py_insert", s, i, x)),
    "intersection": (_SET, containers.intersection),
    "isdisjoint": (_SET, containers.is_disjoint),
    "issubset": (_SET, containers.is_subset),
    "items": (_DICT, partial(_view, "py_items_cursor")),
    "join": (("PyStr",), _join),
    "keys": (_DICT, partial(_view, "py_keys_cursor")),
    "pop": (_MUTABLE, _pop),
    "popitem": (_DICT, containers.pop_item),
    "popleft": (_DEQUE, lambda f, s, /: Value(f.attempt(call("py_pop_left", s.value)))),
    "remove": (_LIST + _DEQUE + _SET, _remove),
    "reverse": (_LIST, lambda f, s, /: _effect(f, "py_reverse", s)),
    "rotate": (_DEQUE, containers.rotate),
    "setdefault": (_DICT, partial(_lookup, "py_setdefault")),
    "sort": (_LIST, iteration.sort),
    "union": (_SET, containers.union),
    "update": (_SET + _DICT, iteration.update),
    "values": (_DICT, partial(_view, "py_values_cursor")),
}

# For `isinstance`.
KINDS = {
    "builtins.bool": ("PyBool",),
    "builtins.dict": _DICT,
    "builtins.float": ("PyFloat",),
    "builtins.int": ("PyInt", "PyBool"),
    "builtins.list": _LIST,
    "builtins.range": ("PyRange",),
    "builtins.set": _SET,
    "builtins.str": ("PyStr", "PyText"),
    "builtins.tuple": ("PyTuple",),
    "collections.deque": _DEQUE,
}
