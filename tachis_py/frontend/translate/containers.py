"""The classes of `collections`, and the methods that combine sets."""

from __future__ import annotations

import ast

from tachis_py.frontend.project import Class, External
from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate import iteration
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Bool, Term, Value, is_none, none
from tachis_py.randml.build import UNIT, lam, lit, negation, op
from tachis_py.randml.runtime import NIL, call, make, sequence
from tachis_py.randml.terms import Expr


def new_deque(f: Frame, iterable: Term | None = None, maxlen: Term | None = None) -> Term:
    if maxlen and not is_none(maxlen):
        raise Refusal("a `deque` with a `maxlen`", "call `popleft` when it is too long")
    return Value(call("py_deque_of", iteration.items(f, iterable) if iterable else NIL))


def extend_left(f: Frame, receiver: Term, iterable: Term, /) -> Term:
    target = f.fix(receiver.value)
    iteration.for_each(f, f.fixed(iterable), lambda x: call("py_append_left", target, x.value))
    return none()


def rotate(f: Frame, receiver: Term, steps: Term | None = None, /) -> Term:
    f.do(call("py_rotate", receiver.value, steps.integer if steps else lit(1)))
    return none()


def new_counter(f: Frame, iterable: Term | None = None, /) -> Term:
    iterable = iterable and f.fixed(iterable)
    counter = f.fix(call("py_new_dict", make("DictCounter", UNIT)))
    if isinstance(iterable, Value):
        f.do(call("py_contents", iterable.expr))  # Of a dict it would copy the counts.
    if iterable:
        iteration.for_each(f, iterable, lambda key: call("py_tally", counter, key.value))
    return Value(counter)


def new_defaultdict(f: Frame, node: ast.Call) -> Term:
    match node:
        case ast.Call(_, [factory], []) if isinstance(f.resolve(factory), External | Class):
            with f.apart() as code:
                made = f.expression(ast.copy_location(ast.Call(factory, [], []), node))
            maker: Expr = lam([], code.close(make("Ok", made.value)))
        case ast.Call(_, [factory], []):
            maker = call("py_callee", f.expression(factory).value, lit(0))
        case _:
            raise Refusal("this `defaultdict`", "give it a factory alone")
    return Value(call("py_new_dict", make("DictDefault", maker)))


def pop_item(f: Frame, receiver: Term, /) -> Term:
    target = f.fix(receiver.value)
    entries = f.fix(op("Load", op("Fst", call("py_dict_cells", target))))
    count = f.fix(call("seq_len", entries))
    f.raise_if(op("EqOp", count, lit(0)), "KeyError")
    key = f.fix(op("Fst", call("seq_get", entries, op("MinusOp", count, lit(1)))))
    return Value(make("PyTuple", sequence([key, f.attempt(call("py_delitem", target, key))])))


def union(f: Frame, receiver: Term, other: Term, /) -> Term:
    result = Value(f.fix(call("py_copy", receiver.value)))
    iteration.update(f, result, other)
    return result


def intersection(f: Frame, receiver: Term, other: Term, /) -> Term:
    return Value(call("py_and", receiver.value, other.value))


def difference(f: Frame, receiver: Term, other: Term, /) -> Term:
    return Value(call("py_sub", receiver.value, other.value))


def is_subset(f: Frame, receiver: Term, other: Term, /) -> Term:
    return Bool(negation(difference(f, receiver, other).truth))


def is_disjoint(f: Frame, receiver: Term, other: Term, /) -> Term:
    return Bool(negation(intersection(f, receiver, other).truth))
