"""Instances, attributes and methods.

An instance holds its class as a code. Each use of a member tests that code against the
classes that the program instantiates, so that every method call is to a known function.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import partial

from tachis_py.frontend import classes
from tachis_py.frontend.classes import Attribute, Layout
from tachis_py.frontend.constants import Member, NotConstantError
from tachis_py.frontend.project import Class, Definition, External
from tachis_py.frontend.refusal import Mismatch, Refusal
from tachis_py.frontend.source import in_scope
from tachis_py.frontend.translate import arguments, functions, library
from tachis_py.frontend.translate.arguments import Arguments, Slot
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import (
    MEMBER_CLASS,
    Bool,
    Int,
    Known,
    Term,
    Value,
    constant,
    none,
)
from tachis_py.randml.build import STUCK, UNIT, any_of, lit, match, op, ref, switch
from tachis_py.randml.runtime import NIL, call, make
from tachis_py.randml.terms import Expr, Var


def _member(f: Frame, cls: Class, name: str) -> Definition | Attribute | None:
    members = f.linker.layout(cls).members
    f.linker.project.check_member(cls, name)
    if name in members and members[name] is None:
        raise Refusal(f"`{name}`, which its class defines twice,", "use one plain method")
    return members.get(name)


def _inherited(f: Frame, cls: Class, name: str) -> Definition | Attribute | None:
    """A member as an instance sees it. An input may have a field that hides it."""
    if (member := _member(f, cls, name)) and cls in f.linker.input_fields:
        f.linker.project.check_member(cls, name, name not in f.linker.input_fields[cls])
    return member


def _kind(f: Frame, member: Definition | Attribute | None) -> str | None:
    return classes.method_kind(f.linker.project, member) if isinstance(member, Definition) else None


def _is_of(f: Frame, receiver: Expr, candidates: list[Class]) -> Expr:
    codes = (op("Fst", f.linker.class_value(cls)) for cls in candidates)
    return any_of(op("EqOp", call("py_class_of", receiver), code) for code in codes)


def _dispatch(
    f: Frame, receiver: Expr, cases: dict[Class, Callable[[], Term]], otherwise: Callable[[], Term]
) -> Term:
    for cls, case in reversed(cases.items()):
        otherwise = partial(f.choose, _is_of(f, receiver, [cls]), case, otherwise)
    return otherwise()


def new(f: Frame, cls: Class) -> Expr:
    """An instance with no fields yet."""
    return f.fix(make("PyObject", op("Pair", f.linker.class_value(cls), ref(NIL))))


def instantiate(f: Frame, cls: Class, given: Arguments) -> Term:
    instance = Value(new(f, cls))
    _initialise(f, f.linker.layout(cls), instance, given)
    return instance


def member_of(members: dict[str, Member], f: Frame, term: Term, /) -> Term:
    """Calls an `Enum`."""
    given = f.fix(term.value)
    outcome: Expr = make("Raise", call("ValueError"))
    for member in reversed(members.values()):
        is_it = any_of(call("py_eq", given, constant(c).value) for c in (member.value, member))
        outcome = op("If", is_it, make("Ok", constant(member).value), outcome)
    return Value(f.attempt(outcome))


def _initialise(f: Frame, layout: Layout, instance: Term, given: Arguments) -> None:
    name = layout.lineage[0].node.name if layout.lineage else "object"
    if layout.has_generated_init:
        slots = [
            Slot(field, True, partial(_field_default, f, attribute) if attribute.value else None)
            for field, attribute in layout.fields.items()
        ]
        for field, term in zip(
            layout.fields, arguments.matched(name, slots, given.fixed(f)), strict=True
        ):
            f.do(call("py_setattr", instance.value, f.linker.name_code(field), term.value))
        if layout.calls_post_init:
            call_method(f, Known(instance), "__post_init__", ast.Call(Known(none()), [], []))
    elif "__init__" in layout.members:
        init = layout.members["__init__"]
        if not isinstance(init, Definition) or _kind(f, init) != "method" or _returns(init):
            raise Refusal(f"this `{name}.__init__`", "make it a plain method that returns nothing")
        functions.known(f, init, given.after(instance))
    else:
        arguments.matched(name, [], given)


def _returns(definition: Definition) -> bool:
    nodes = (node for statement in definition.node.body for node in in_scope(statement))
    return any(isinstance(node, ast.Return) and node.value for node in nodes)


def _field_default(f: Frame, field: Attribute) -> Term:
    assert field.value is not None
    source = field.owner.source
    if not field.is_factory:
        return functions.default(f, source, field.owner, field.value)
    if isinstance(field.value, ast.Name) and field.value.id in classes.body_names(field.owner):
        raise Refusal("a factory from the class's own body", "define it outside the class")
    f.linker.project.check_settled(source, field.value)
    made = ast.copy_location(ast.Call(field.value, [], []), field.value)
    return f.fixed(f.at_top_of(source).expression(made))


def class_attribute(f: Frame, cls: Class, name: str) -> Term:
    member = _member(f, cls, name)
    if isinstance(member, Attribute) and member.value:
        try:
            hidden = classes.body_names(member.owner)
            return constant(f.linker.folder.at_top(member.owner.source, member.value, hidden))
        except NotConstantError:
            raise Refusal(f"the class attribute `{name}`", "set it in `__init__`") from None
    if isinstance(member, Definition) and _kind(f, member) in ("method", "staticmethod"):
        return functions.as_value(f, member)
    raise Refusal(f"`{cls.node.name}.{name}` as a value", "use a constant, or call it")


def load(f: Frame, term: Term, name: str) -> Term:
    if name not in f.linker.project.attribute_names:
        return _bound_builtin(f, f.fixed(term), name)
    if name not in ("name", "value") or not f.linker.members:
        return _field(f, term, name)
    receiver, found = f.fix(term.value), STUCK
    for member in reversed(f.linker.members):
        is_it = call("py_is", receiver, constant(member).value)
        found = op("If", is_it, constant(getattr(member, name)).value, found)
    is_member = op("EqOp", call("py_class_of", receiver), lit(MEMBER_CLASS))
    return f.choose(is_member, lambda: Value(found), lambda: _field(f, Value(receiver), name))


def _field(f: Frame, term: Term, name: str) -> Term:
    code = f.linker.name_code(name)
    owners = [cls for cls in f.linker.classes if _inherited(f, cls, name)]
    receiver = f.fix(term.value) if owners else term.value

    def of_class(cls: Class) -> Term:
        member = _member(f, cls, name)
        if isinstance(member, Attribute):
            shared = class_attribute(f, cls, name).value
            return Value(match(call("py_field", receiver, code), None, shared, "%", Var("%")))
        if isinstance(member, Definition) and _kind(f, member) == "property":
            return functions.known(f, member, Arguments([Value(receiver)], {}))
        if isinstance(member, Definition) and _kind(f, member) == "method":
            return functions.bound(f, member, receiver)
        return Value(STUCK)

    cases: dict[Class, Callable[[], Term]] = {cls: partial(of_class, cls) for cls in owners}
    return _dispatch(f, receiver, cases, lambda: Value(call("py_getattr", receiver, code)))


def plain_field(f: Frame, term: Term, name: str) -> Term:
    """An attribute whose loading runs no code."""
    if any(isinstance(_member(f, cls, name), Definition) for cls in f.linker.classes):
        raise Refusal(f"the property or method `{name}` in a pattern", "test it in a guard")
    return load(f, term, name)


def _bound_builtin(f: Frame, receiver: Term, name: str) -> Term:
    """A method of a container or of a generator as a value, as in `max(d, key=d.get)`."""
    if name not in library.METHODS and name not in library.GENERATOR_METHODS:
        raise Refusal(f"the attribute `{name}`", "only the fields of your own classes have a model")
    f.do(_plain_method(f, receiver, name)[0])
    if name in library.METHODS:
        return functions.of_model(f, name, library.METHODS[name][1], receiver)
    return functions.of_model(f, name, library.GENERATOR_METHODS[name])


def store(f: Frame, term: Term, name: str, value: Term) -> None:
    """Stuck where the store would hide a method, run a property or break a class's rules."""
    receiver, barred = term.value, []
    for cls in f.linker.classes:
        layout, member = f.linker.layout(cls), _member(f, cls, name)
        is_listed = layout.slots is None or name in layout.slots
        if layout.is_frozen or not is_listed or isinstance(member, Definition):
            barred.append(cls)
        elif member:
            class_attribute(f, cls, name)  # It is refused if it may be a descriptor.
    if name.startswith("__"):
        raise Refusal(f"assigning `{name}`", "use a plain field")
    if barred:
        receiver = f.fix(receiver)
        f.do(op("If", _is_of(f, receiver, barred), STUCK, UNIT))
    f.do(call("py_setattr", receiver, f.linker.name_code(name), value.value))


def _call_member(
    f: Frame, cls: Class, member: Definition, receiver: Term | None, given: Arguments
) -> Term:
    kind = _kind(f, member)
    if kind == "method" and receiver:
        given = given.after(receiver)
    return functions.known(f, member, given, cls if kind == "classmethod" else None)


def _method(f: Frame, cls: Class, name: str) -> Definition | None:
    member = _member(f, cls, name)
    return member if isinstance(member, Definition) and _kind(f, member) != "property" else None


def length(f: Frame, term: Term) -> Term:
    if not (methods := _special_methods(f, term, "__len__")):
        return library.length(f, term)
    term = f.fixed(term)
    cases: dict[Class, Callable[[], Term]] = {
        cls: partial(_call_len, f, method, term) for cls, method in methods.items()
    }
    return _dispatch(f, term.value, cases, lambda: library.length(f, term))


def truth(f: Frame, term: Term) -> Expr:
    by_bool, by_len = (_special_methods(f, term, name) for name in ("__bool__", "__len__"))
    if not by_bool and not by_len:
        return term.truth
    term = f.fixed(term)

    def of_class(cls: Class) -> Term:
        if cls in by_bool:
            result = functions.known(f, by_bool[cls], Arguments([term], {}))
            return Bool(op("If", has_kind(result.value, ("PyBool",)), result.truth, STUCK))
        if _member(f, cls, "__bool__"):
            return Bool(STUCK)
        return Bool(_call_len(f, by_len[cls], term).truth)

    cases: dict[Class, Callable[[], Term]] = {c: partial(of_class, c) for c in by_bool | by_len}
    return _dispatch(f, term.value, cases, lambda: Bool(term.truth)).truth


def _special_methods(f: Frame, term: Term, name: str) -> dict[Class, Definition]:
    """The plain methods of this name that a term may have."""
    if not isinstance(term, Value) or name not in f.linker.project.attribute_names:
        return {}
    methods = {cls: _method(f, cls, name) for cls in f.linker.classes}
    return {cls: m for cls, m in methods.items() if m and _kind(f, m) == "method"}


def _call_len(f: Frame, method: Definition, receiver: Term) -> Term:
    count = f.fix(functions.known(f, method, Arguments([receiver], {})).integer)
    f.raise_if(op("LtOp", count, lit(0)), "ValueError")
    return Int(count)


def call_method(f: Frame, base: ast.expr, name: str, node: ast.Call) -> Term:
    match base, f.resolve(base):
        case _, Class() as cls:
            if not (member := _method(f, cls, name)):
                raise Refusal(f"calling `{cls.node.name}.{name}`", "call one of its methods")
            return _call_member(f, cls, member, None, arguments.evaluated(f, node)[1])
        case ast.Call(callee, [], []), _ if f.resolve(callee) == External("builtins.super"):
            return _call_super(f, name, node)
    receiver = f.fixed(f.expression(base))
    owners = [cls for cls in f.linker.classes if _inherited(f, cls, name)]
    methods = {cls: method for cls in owners if (method := _method(f, cls, name))}
    lookup, fallback = _plain_method(f, receiver, name)
    if methods:
        lookup = op("If", _is_of(f, receiver.value, list(methods)), UNIT, lookup)
    # Python looks the method up before it evaluates the arguments.
    found, given = arguments.evaluated(f, node, Known(Value(lookup)))
    if name not in f.linker.project.attribute_names:
        return fallback(found, given)
    found, given = f.fixed(found), given.fixed(f)

    def fitting(attempt: Callable[[], Term]) -> Term:
        """Another class may be the one whose method these arguments fit."""
        try:
            return attempt()
        except Mismatch:
            return Value(STUCK)

    cases: dict[Class, Callable[[], Term]] = {
        cls: partial(fitting, partial(_call_member, f, cls, method, receiver, given))
        for cls, method in methods.items()
    }
    return _dispatch(f, receiver.value, cases, partial(fitting, partial(fallback, found, given)))


def _plain_method(
    f: Frame, receiver: Term, name: str
) -> tuple[Expr, Callable[[Term, Arguments], Term]]:
    """How to find a method that no class defines, and how to call what was found."""
    if name in library.METHODS:
        kinds, model = library.METHODS[name]
        # This only keeps the text short: a kind that is left out is stuck.
        kinds = tuple(k for k in kinds if k != "PyDeque" or f.linker.project.mentions_deque)
        has_it = switch(receiver.value, [(make(kind, UNIT), UNIT) for kind in kinds])
        return has_it, lambda _, given: arguments.modelled(f, name, model, given.after(receiver))
    if name in library.GENERATOR_METHODS:

        def draw(found: Term, given: Arguments) -> Term:
            f.do(found.value)
            return arguments.modelled(f, name, library.GENERATOR_METHODS[name], given)

        return call("py_generator", receiver.value), draw
    if name not in f.linker.project.attribute_names:
        raise Refusal(
            f"the method `{name}`", "it has no model, so write it in the supported Python"
        )
    field = call("py_getattr", receiver.value, f.linker.name_code(name))
    return field, partial(arguments.dynamic, f)


def _call_super(f: Frame, name: str, node: ast.Call) -> Term:
    owner = f.definition.owner
    if not (owner and f.receiver and _kind(f, f.definition) in ("method", "property")):
        raise Refusal("`super()` in this place", "call it in the body of a plain method")
    classes.check_super(f.linker.project, owner)
    receiver, given = Value(Var(f.receiver.name)), arguments.evaluated(f, node)[1]
    subclasses = [cls for cls in f.linker.classes if owner in f.linker.layout(cls).lineage]
    f.do(op("If", _is_of(f, receiver.expr, subclasses), UNIT, STUCK))
    parents = f.linker.layout(owner).lineage[1:]
    if name == "__init__":
        _initialise(f, f.linker.layout(parents[0]) if parents else Layout(), receiver, given)
        return none()
    member = _method(f, parents[0], name) if parents else None
    if not member or _kind(f, member) == "classmethod":
        raise Refusal(f"`super().{name}`", "call a plain method of the base class")
    return _call_member(f, parents[0], member, receiver, given)


def has_kind(value: Expr, kinds: tuple[str, ...]) -> Expr:
    return switch(value, [(make(kind, UNIT), lit(True)) for kind in kinds], lit(False))


def is_instance(f: Frame, term: Term, types: ast.expr) -> Term:
    value, tests = f.fix(term.value), list[Expr]()
    for node in types.elts if isinstance(types, ast.Tuple) else [types]:
        match f.resolve(node):
            case External(name) if name in library.KINDS:
                tests.append(has_kind(value, library.KINDS[name]))
            case Class() as cls if f.linker.layout(cls):
                subclasses = [c for c in f.linker.classes if cls in f.linker.layout(c).lineage]
                tests.append(_is_of(f, value, subclasses))
            case _:
                raise Refusal(f"`isinstance` with `{ast.unparse(node)}`", "name a concrete class")
    return Bool(any_of(tests))
