"""Subscripts, and the methods and constructors of the built-in containers."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial

from tachis_py.frontend.coarse import objects, operators, values
from tachis_py.frontend.coarse.arguments import Arguments
from tachis_py.frontend.coarse.frame import Scope, is_closed, is_unknown, unknown
from tachis_py.frontend.coarse.outside import LENT
from tachis_py.frontend.coarse.plan import CONTENTS
from tachis_py.frontend.translate.terms import Int, Term, is_none, none
from tachis_py.randml.build import lit, literal_int, op
from tachis_py.randml.runtime import call

_NO_SLICE = "no key that {} uses, and that is not followed, is a `slice`"
_SEQUENCE = "an input that {} unpacks is a sequence"

# The kind of container that each of these makes of an iterable.
CONSTRUCTORS = {
    "builtins.dict": "Dict", "builtins.frozenset": "Few", "builtins.iter": "Few",
    "builtins.list": "List", "builtins.set": "Set", "builtins.tuple": "Frozen",
    "collections.Counter": "Defaulting", "collections.OrderedDict": "Dict",
    "collections.deque": "List",
}  # fmt: skip


def contents(f: Scope, term: Term) -> Term:
    """The items of an input that is a collection of no known type. Anything else is its own."""
    if is_closed(term) or not f.linker.has_foreign_input:
        return term
    return f.run("co_contents", term, f.linker.name_code(CONTENTS))


def length(f: Scope, term: Term, is_needed: bool) -> Term:
    operators.need(f, "co_need_container", term)

    def plainly() -> Term:
        if is_unknown(term) or not is_needed:
            return f.read(f.escape(contents(f, term), how="co_glance"))
        return f.unless_exact(f.run("co_length", contents(f, term)))

    return objects.special(f, "__len__", plainly, term)


def items_of(f: Scope, term: Term) -> Term:
    """What a loop over it goes through: itself, or what its `__iter__` gives."""
    operators.need(f, "co_need_container", term)
    objects.escape_if(f, term, f.linker.request.members.find, "__aiter__")
    return f.fixed(objects.special(f, "__iter__", lambda: contents(f, term), term))


def collected(f: Scope, term: Term) -> Term:
    """As `items_of`, for a built-in, which may also ask an instance for its length or its keys."""
    objects.escape_if(f, term, f.linker.request.members.find, "__len__", "__length_hint__", "keys")
    return items_of(f, term)


def construct(name: str, f: Scope, node: ast.Call, given: Arguments) -> Term:
    kind = CONSTRUCTORS[name]
    if kind == "Defaulting" and f.needs(node):
        f.linker.note_defaulting()
    if given.named and kind == "Dict" and not (given.positional or given.spread or given.is_open):
        f.escape(*given.terms)
        return values.container(f, kind, lit(len(given.named))) if f.needs(node) else unknown()
    if not given.is_plain or given.positional[1:]:
        return f.read(*given.positional[:1], f.escape(*given.terms[len(given.positional[:1]) :]))
    if not given.positional:
        return values.container(f, kind, lit(0)) if f.needs(node) else unknown()
    source = collected(f, given.positional[0])
    if not f.needs(node) or f.is_loading:
        return f.read(source)
    f.may_raise()
    return f.run("co_copy", call(f"co_{kind}"), source)


def new_defaultdict(f: Scope, node: ast.Call, given: Arguments) -> Term:
    f.read(f.escape(*given.terms))
    is_empty = given.is_plain and not given.positional[1:]
    return values.container(f, "Defaulting", lit(0)) if is_empty and f.needs(node) else unknown()


def key_of(f: Scope, node: ast.expr) -> Term | list[Term]:
    """The key, or the three parts of a slice."""
    if isinstance(node, ast.Slice):
        return [f.fixed(term) for term in f.operands([node.lower, node.upper, node.step])]
    key = f.fixed(f.expression(node))
    if f.is_guarded and not isinstance(key, Int):  # It may be of a type that is no key.
        f.choose(call("co_is_int", key.value), unknown, f.read)
    return key


def _escaped(f: Scope, key: Term | list[Term]) -> Term:
    return f.escape(*key) if isinstance(key, list) else key


def load(f: Scope, container: Term, key: Term | list[Term], node: ast.expr) -> Term:
    operators.need(f, "co_need_container", container)

    def plainly() -> Term:
        if is_unknown(container):
            return f.read(f.escape(_escaped(f, key)))
        if isinstance(key, list):
            if not (is_none(key[2]) or literal_int(getattr(key[2], "expr", lit(0)))):
                f.may_raise()
            return f.unless_exact(f.run("co_slice", container, *key))
        if f.linker.has_table:
            _assume_no_slice(f, container, key)
        if f.linker.has_foreign_input:
            name = f.linker.name_code(constant_key(node))
            if constant_key(node) == "[]" and any(each[0] == "[" for each in f.linker.plan.fields):
                # It may give an entry that is followed.
                f.choose(
                    call("co_is_foreign", container.value), lambda: f.escape(container), unknown
                )
            if "shape" in f.linker.plan.fields:  # A prefix of it has entries that it may lack.
                f.may_raise()
            return f.unless_exact(f.outcome("co_entry", container, key, name))
        return f.unless_exact(f.outcome("co_getitem", container, key))

    whole = _escaped(f, key)
    return objects.special(f, "__getitem__", plainly, container, whole)


def prefix_of_shape(f: Scope, shape: Term, index: ast.Slice, written: str) -> Term:
    """`image.shape[:2]`. If that is an input, the entries of a prefix are those of the whole."""
    key = key_of(f, index)
    assert isinstance(key, list)
    if not f.linker.has_foreign_input or is_closed(shape):
        return load(f, shape, key, index)
    f.linker.project.assume("{} is a tuple", f"`{written}`")
    f.read(_escaped(f, key))
    is_unsized = call("co_is_unknown", contents(f, shape).value)
    is_record = op("If", call("co_is_foreign", shape.value), is_unsized, lit(False))
    return f.choose(is_record, lambda: shape, partial(load, f, shape, key, index))


def constant_key(node: ast.expr) -> str:
    """How a constant subscript is named among the fields of an input, as in `config['rounds']`."""
    is_plain = isinstance(node, ast.Constant) and type(node.value) in (int, str)
    return f"[{ast.unparse(node)}]" if is_plain else "[]"


def store(f: Scope, container: Term, key: Term | list[Term], value: Term) -> None:
    def plainly() -> Term:
        if is_unknown(container):
            return f.read(f.escape(_escaped(f, key), value))
        if not isinstance(key, list):
            _assume_no_slice(f, container, key)
            f.escape(value)
            f.outcome("co_setitem", container, key)
        elif all(map(is_none, key)):
            f.effect("co_replace", container, value)
        else:
            f.escape(*key)
            f.effect("co_extend", lit(False), container, value)
        return f.read()

    operators.need(f, "co_need_container", container)
    whole = _escaped(f, key)

    def lent() -> Term:
        f.linker.project.assume(LENT, "stores into what has a `shape`")
        return f.read(f.escape(_escaped(f, key), value))

    def of_array() -> Term:
        is_array = f.run("co_called_field", container, f.linker.name_code("shape"))
        return f.choose(call("co_is_foreign", is_array.value), lent, plainly)

    may_be_array = f.linker.lends and "shape" in f.linker.plan.fields and not is_closed(container)
    stored = of_array if may_be_array else plainly
    f.escape(objects.special(f, "__setitem__", stored, container, whole, value))


def delete(f: Scope, container: Term, key: Term | list[Term]) -> None:
    if is_unknown(container) or isinstance(key, list):
        f.escape(_escaped(f, key))
        f.effect("co_thin", container)
    else:
        _assume_no_slice(f, container, key)

        def perhaps() -> Term:  # A `Counter` lets a key that it lacks be deleted.
            f.perhaps_raise("KeyError")
            return unknown()

        surely = partial(f.outcome, "co_pop", container, key)
        f.choose(values.is_defaulting(container), perhaps, surely)
    f.read(container)


def _assume_no_slice(f: Scope, container: Term, key: Term) -> None:
    if isinstance(key, Int) or f.is_model:
        return
    calls = (node for node in ast.walk(f.definition.node) if isinstance(node, ast.Call))
    if any(ast.unparse(node.func) == "slice" for node in calls):
        f.choose(call("co_is_int", key.value), unknown, partial(f.escape, container))
    else:
        f.linker.project.assume(_NO_SLICE, f"`{f.linker.request.definition.name}`")


def unpacked(f: Scope, term: Term, count: int) -> list[Term]:
    if is_unknown(term):
        return [f.read()] * count
    items = f.outcome("co_unpack", items_of(f, term), lit(count)).value
    f.may_raise()

    def item(place: int) -> Term:
        plain = partial(f.run, "seq_get", items, lit(place))
        if f"[{place}]" not in f.linker.plan.fields:
            return plain()
        if f.linker.has_foreign_input:
            f.linker.project.assume(_SEQUENCE, f"`{f.linker.request.definition.name}`")
        entry = partial(f.run, "co_field", term, f.linker.name_code(f"[{place}]"))
        return f.fixed(f.choose(call("co_is_foreign", term.value), entry, plain))

    return [item(place) for place in range(count)]


def _append(f: Scope, receiver: Term, *given: Term) -> Term:
    f.escape(*given)
    f.effect("co_append", receiver)
    f.may_raise()  # It may have no such method.
    return none()


def _add(f: Scope, receiver: Term, *given: Term) -> Term:
    f.escape(*given)
    f.effect("co_thin", receiver)
    f.effect("co_append", receiver)
    return f.read()


def _extend(surely: bool, f: Scope, receiver: Term, *given: Term) -> Term:
    for other in given:
        f.effect("co_extend", lit(surely), receiver, collected(f, other))
    return f.read()


def _pop(f: Scope, receiver: Term, *given: Term) -> Term:
    if not given[1:]:
        f.outcome("co_pop", receiver, given[0] if given else Int(lit(-1)))
    return f.read(receiver, f.escape(*given))


def _remove(f: Scope, receiver: Term, *given: Term) -> Term:
    f.outcome("co_remove", receiver)
    return f.read(f.escape(*given))


def _clear(f: Scope, receiver: Term, *given: Term) -> Term:
    f.read(*given) if given else None
    f.effect("co_clear", receiver)
    f.may_raise()
    return none()


def _look(f: Scope, receiver: Term, *given: Term) -> Term:
    """What it gives may be one of its arguments."""
    return f.read(receiver, f.escape(*given))


def _read(f: Scope, receiver: Term, *given: Term) -> Term:
    return f.read(receiver, *given)


def _giving(name: str, f: Scope, receiver: Term, *given: Term) -> Term:
    f.read(*given)
    return f.escape(receiver) if f.is_loading else f.run(name, receiver)


def _recased(f: Scope, receiver: Term, *given: Term) -> Term:
    """A letter of another case may be three letters."""
    return f.run("co_repeat", _giving("co_view", f, receiver, *given), lit(3))


_READERS = {name for kind in (str, bytes) for name in dir(kind) if not name.startswith("_")} | {
    "discard", "isdisjoint", "issubset", "issuperset", "reverse", "rotate", "sort",
    "symmetric_difference", "union",
}  # fmt: skip
VIEWS = ("items", "keys", "values")

# What each method does if its receiver is a built-in container or a string.
METHODS: dict[str, Callable[..., Term]] = {
    **dict.fromkeys(_READERS, _read),
    **dict.fromkeys(["append", "appendleft", "insert"], _append),
    **dict.fromkeys(["add", "setdefault"], _add),
    **dict.fromkeys(["extend", "extendleft"], partial(_extend, True)),
    **dict.fromkeys(["pop", "popitem", "popleft"], _pop),
    **dict.fromkeys(["copy", "difference", "intersection"], partial(_giving, "co_clone")),
    **dict.fromkeys([*VIEWS, "lstrip", "rstrip", "strip"], partial(_giving, "co_view")),
    **dict.fromkeys(
        ["most_common", "rsplit", "split", "splitlines"], partial(_giving, "co_pieces")
    ),
    **dict.fromkeys(["capitalize", "casefold", "lower", "title", "upper"], _recased),
    **dict.fromkeys(["format", "format_map", "translate"], values.look_into),
    "clear": _clear,
    "get": _look,
    "remove": _remove,
    "update": partial(_extend, False),
}
