"""Instances and their attributes.

As in the exact translation, each use of a member tests the class of the receiver against those
that the program instantiates. An instance keeps its class even after it has escaped.
"""

from __future__ import annotations

import ast
from collections import Counter, OrderedDict, defaultdict, deque
from collections.abc import Callable, Mapping
from functools import cache, lru_cache, partial
from itertools import product
from random import Random

from tachis_py.frontend import classes
from tachis_py.frontend.coarse import functions, lowering, members, values
from tachis_py.frontend.coarse.arguments import Arguments
from tachis_py.frontend.coarse.frame import Scope, is_closed, is_unknown, unknown
from tachis_py.frontend.coarse.outside import lost, outside, release
from tachis_py.frontend.project import Assigned, Class, Definition
from tachis_py.frontend.refusal import Changed, Mismatch, Refusal
from tachis_py.frontend.source import binders
from tachis_py.frontend.translate.terms import Int, Term, Value, none
from tachis_py.randml.build import UNIT, any_of, lam, lit, op, ref
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr

FOREIGN = -1  # the class code of an input that is an instance of no class of the user's
_RESIZERS = {
    name for kind in (list, dict, set, deque) for name in dir(kind)
} - {"copy", "count", "get", "index", "items", "keys", "maxlen", "values"}  # fmt: skip
_TYPES = Counter, OrderedDict, Random, bytes, defaultdict, deque, float, int, list, range, set, str
_BUILT_IN = {name for kind in (*_TYPES, partial, cache(len)) for name in dir(kind)}
_ACTING = ast.Await | ast.Call | ast.Lambda | ast.NamedExpr | ast.Yield | ast.comprehension
_NO_OPERATORS = {"__doc__", "__init__", "__post_init__", "__slots__"}
_KEPT = "%kept"  # a field that is known until the instance escapes, and may gain any field
_INERT = "no property or kept method that {} has from a library changes a field that is followed"
_PLAIN = "{} leaves a class and its instances as its body says"


def member(
    f: Scope, cls: Class, name: str, after: Class | None = None
) -> Definition | members.Value | None:
    """None also if it may have been replaced, or a field may hide it."""
    table = f.linker.request.members
    _assume_plain(f, cls)
    found = table.find(cls, name, after)
    if found and not after and kind(f, found) != "property" and table.is_default(cls, name):
        return None
    try:
        if found or name.startswith("__"):
            f.linker.project.check_member(cls, name, on_input=bool(found) and not after)
    except Changed:
        if not f.linker.infers and not (isinstance(found, members.Value) and found.node):
            raise
        return None
    return found


def _assume_plain(f: Scope, cls: Class) -> None:
    for oddity in f.linker.request.members.oddities(cls):
        f.assume(_PLAIN, f"`{oddity}`", "use a plainer class")


def kind(f: Scope, found: object) -> members.Kind | None:
    return f.linker.request.members.decorated(found).kind if isinstance(found, Definition) else None


def dispatch(
    f: Scope,
    receiver: Term,
    cases: Mapping[Class, Callable[[], Term]],
    otherwise: Callable[[], Term],
) -> Term:
    for cls, case in reversed(list(cases.items())):
        is_it = op("EqOp", call("co_class_of", receiver.value), f.linker.class_value(cls))
        otherwise = partial(f.choose, is_it, case, otherwise)
    return otherwise()


def escape_if(f: Scope, receiver: Term, test: Callable[[Class, str], object], *names: str) -> None:
    """An instance escapes if its class passes the test with one of these names."""
    known = [] if is_closed(receiver) else f.linker.classes
    odd = (cls for cls in known if any(test(cls, name) for name in names))
    dispatch(f, receiver, dict.fromkeys(odd, lambda: f.escape(receiver)), unknown)


def new(f: Scope, cls: Class | None, fields: Mapping[str, Term]) -> Term:
    """An object with these fields, and with the others that are followed unknown."""
    code: Expr = lit(FOREIGN)
    on_escape: Expr = UNIT
    names = set(fields)
    if cls:
        table = f.linker.request.members
        _assume_plain(f, cls)
        if table.has_library_base(cls):
            f.linker.project.assume(_INERT, f"`{cls.node.name}`")
        code = f.linker.class_value(cls)
        if table.has_methods(cls):
            on_escape = release(f, cls.node.name)
        for each in table.ancestors(cls):
            names |= _words(each.node) & f.linker.plan.fields
        fields, names = {**fields, _KEPT: Int(lit(0))}, {*names, _KEPT}
    pairs = [
        op("Pair", f.linker.name_code(n), fields.get(n, unknown()).value) for n in sorted(names)
    ]
    cell = ref(op("InjR", sequence(pairs)))
    made = f.fixed(Value(make("CoObject", op("Pair", op("Pair", code, lam([], on_escape)), cell))))
    if f.is_loading:
        f.escape(made)
    return made


@lru_cache(maxsize=256)
def _words(cls: ast.AST) -> set[str]:
    """The variables and attributes that it names."""
    return {getattr(node, "attr", getattr(node, "id", "")) for node in ast.walk(cls)}


def instantiate(f: Scope, cls: Class, given: Arguments) -> Term:
    if cls.node.name in f.linker.request.outside:
        return outside(f, cls.node.name, given, may_lend=False)
    if f.is_guarded and f.linker.request.members.is_incomplete(cls):
        f.may_raise()
    if functions.is_exception(f, cls):
        initialise(f, cls, unknown(), given)
        if f.is_guarded and f.linker.request.members.has_methods(cls):
            f.do(release(f, cls.node.name))
        return f.escape(*given.terms)
    initialise(f, cls, instance := new(f, cls, {}), given)
    return instance


def initialise(
    f: Scope, cls: Class, instance: Term, given: Arguments, after: Class | None = None
) -> Term:
    table, init = f.linker.request.members, member(f, cls, "__init__", after)
    if (fields := table.generated_fields(cls, after)) is not None:
        _set_fields(f, fields, instance, given)
        if isinstance(post := member(f, cls, "__post_init__"), Definition):
            functions.known(f, post, Arguments([instance], is_open=True), None)
    elif isinstance(init, Definition):
        f.escape(functions.known(f, init, given.after(instance), None))
        if any(isinstance(node, ast.Return) and node.value for node in ast.walk(init.node)):
            f.may_raise()
    elif is_unknown(instance):
        f.escape(*given.terms)
        if given.named or given.is_open:
            f.may_raise()
    elif table.has_library_base(cls) or table.find(cls, "__init__", after):
        outside(f, f"{cls.node.name}.__init__", given.after(instance))
    elif given.terms or given.is_open:
        f.may_raise()
    return none()


def _set_fields(
    f: Scope, fields: list[tuple[Class, ast.AnnAssign]], instance: Term, given: Arguments
) -> None:
    """Only where it is plain which argument goes to which field are they followed."""
    texts = [ast.unparse(node) for _, node in fields]
    texts += (ast.unparse(each) for owner, _ in fields for each in owner.node.decorator_list)
    is_odd = any(word in text.lower() for text in texts for word in ("kw_only", "initvar", "init="))
    is_plain = not (is_odd or given.spread or given.is_open)
    if not is_plain:
        f.escape(*given.terms)
    rest = {ast.unparse(node.target): node.value for _, node in fields[len(given.positional) :]}
    needed = {
        name for name, default in rest.items() if not default or isinstance(default, ast.Call)
    }
    fits = len(given.positional) <= len(fields) and needed <= given.named.keys() <= rest.keys()
    if not (is_plain and fits):
        f.may_raise()
    for place, (owner, node) in enumerate(fields):
        name = ast.unparse(node.target)
        passed = given.positional[place:] or list(filter(None, [given.named.get(name)]))
        if is_plain and passed:
            store(f, instance, name, passed[0])
        elif node.value:
            default = _field_default(f, owner, node.value)
            store(f, instance, name, default if is_plain else f.escape(default))


def _field_default(f: Scope, owner: Class, node: ast.expr) -> Term:
    options = {}
    if isinstance(node, ast.Call) and ast.unparse(node.func) in ("field", "dataclasses.field"):
        options = {keyword.arg: keyword.value for keyword in node.keywords}
    if factory := options.get("default_factory"):
        if classes.hides(owner, factory) and not isinstance(factory, ast.Lambda):
            raise Refusal("a `default_factory` that the class defines", "define it outside")
        f.linker.project.check_settled(owner.source, factory)
        made = ast.copy_location(ast.Call(factory, [], []), factory)
        return f.fixed(f.at_top_of(owner.source).expression(made))
    return _class_value(f, members.Value(owner, options.get("default", node)))


def _class_value(f: Scope, found: members.Value) -> Term:
    if found.node is None:
        if not f.linker.infers:
            raise Refusal("a member that is bound in this way", "bind it by a plain statement")
        return unknown()
    hidden = frozenset(name for part in found.owner.node.body for name, _ in binders(part))
    return values.from_loading(f, found.owner.source, found.node, hidden)


def class_attribute(f: Scope, cls: Class, name: str) -> Term:
    found = member(f, cls, name)
    if isinstance(found, Definition) and kind(f, found) != "property":
        is_bound = kind(f, found) == "classmethod"
        return functions.as_value(
            f, found, unknown() if is_bound else None, cls if is_bound else None
        )
    return _class_value(f, found) if isinstance(found, members.Value) else unknown()


def is_lost(f: Scope, name: str, written: str) -> bool:
    """Gets stuck if so. A claim leaves out no code of the user's unless it says so."""
    request = f.linker.request
    if f.is_model or {name, written} & {*request.outside} or written.startswith(lowering.YIELDED):
        return False
    is_own = not f.linker.infers and f.linker.names.is_own_attribute(name)
    if written in f.linker.plan.followed or (is_own and written != request.count):
        return bool(lost(f, written))
    return False


def _is_idle(f: Scope, name: str) -> bool:
    """Whether using this attribute can touch nothing that is followed. It may be code of the
    user's, so that must be free to escape.
    """
    is_followed = name in f.linker.fields or name in _BUILT_IN or name.startswith("__")
    return f.linker.infers and f.linker.plan.releases and not is_followed


def load(f: Scope, receiver: Term, name: str) -> Term:
    def field() -> Term:
        if name in ("__name__", "__qualname__", "__doc__", "__module__", "__class__"):
            return unknown()
        if name == "__dict__":
            return f.escape(receiver)
        is_lost(f, name, name)
        if is_closed(receiver) or _is_idle(f, name):
            return f.read()
        if name in _RESIZERS and f.linker.has_foreign_input:  # It may be a bound method.
            f.choose(call("co_is_foreign", receiver.value), partial(f.escape, receiver), unknown)
        return f.unless_exact(f.run("co_field", receiver, f.linker.name_code(name)))

    def of_class(cls: Class, found: Definition | members.Value) -> Term:
        if isinstance(found, members.Value):
            if is_unknown(value := _class_value(f, found)):
                return field()
            is_kept = call(
                "co_is_int", f.run("co_field", receiver, f.linker.name_code(_KEPT)).value
            )
            return f.choose(is_kept, lambda: value, lambda: f.read(f.escape(value)))
        match kind(f, found):
            case "property":
                return functions.known(f, found, Arguments([receiver]), None)
            case "method":
                return functions.as_value(f, found, receiver, None)
        return class_attribute(f, cls, name)

    escape_if(f, receiver, f.linker.request.members.hides_code, name)
    owners = {} if is_closed(receiver) else {cls: member(f, cls, name) for cls in f.linker.classes}
    cases = {cls: partial(of_class, cls, found) for cls, found in owners.items() if found}
    for cls in owners:  # What has replaced a method may be bound to the instance.
        if cls not in cases and kind(f, f.linker.request.members.find(cls, name)):
            cases[cls] = partial(f.read, receiver)
    return dispatch(f, receiver, cases, field)


def store(f: Scope, receiver: Term, name: str, value: Term) -> None:
    table, value = f.linker.request.members, f.held(value)

    def field() -> Term:
        if is_closed(receiver):
            is_lost(f, name, name)
            return f.read(f.escape(value))
        if name in ("__dict__", "__class__"):
            f.do(f.linker.obstacle(f"`{name}` is assigned\nuse plain fields"))
        if f.is_guarded:
            frozen = [c for c in f.linker.classes if table.is_frozen(c)]
            dispatch(f, receiver, dict.fromkeys(frozen, f.read), unknown)
        if _is_idle(f, name):
            return f.read(f.escape(value))
        f.effect("co_set_field", receiver, f.linker.name_code(name), value)
        return f.read()

    def by(setter: Definition) -> Term:
        return f.escape(functions.known(f, setter, Arguments([receiver, value]), None))

    escape_if(f, receiver, f.linker.request.members.hides_code, name)
    setters = {} if is_closed(receiver) else {c: table.setter(c, name) for c in f.linker.classes}
    dispatch(f, receiver, {cls: partial(by, s) for cls, s in setters.items() if s}, field)


def call_member(
    f: Scope,
    cls: Class,
    found: Definition,
    receiver: Term | None,
    given: Arguments,
    node: ast.AST | None,
) -> Term:
    match kind(f, found):
        case "classmethod":
            return functions.known(f, found, given.after(unknown()), node, cls)
        case "method" if receiver:
            return functions.known(f, found, given.after(receiver), node)
        case "property" if receiver:
            callee = functions.known(f, found, Arguments([receiver]), None)
            return functions.dynamic(f, callee, ast.Name(found.name), given)
    return functions.known(f, found, given, node)


def call_method(
    f: Scope,
    receiver: Term,
    name: str,
    given: Arguments,
    otherwise: Callable[[], Term],
    node: ast.AST | None = None,
    after: Class | None = None,
) -> Term:
    """Calls the method if the class of the receiver has it. `after` is for `super()`."""

    def by(cls: Class, found: Definition) -> Term:
        try:
            return call_member(f, cls, found, receiver, given, node)
        except Mismatch:  # These arguments may be for the method of another class.
            what = (
                f"the arguments of `{found.name}` do not fit it\ncheck them against its signature"
            )
            return Value(f.fix(f.linker.obstacle(what)))

    table, cases = f.linker.request.members, dict[Class, Callable[[], Term]]()
    for cls in [] if is_closed(receiver) else f.linker.classes:
        if after and after not in table.ancestors(cls):
            continue
        if after and name == "__init__":
            cases[cls] = partial(initialise, f, cls, receiver, given, after)
        elif isinstance(found := member(f, cls, name, after), Definition):
            cases[cls] = partial(by, cls, found)
    return dispatch(f, receiver, cases, otherwise)


def special(f: Scope, name: str, otherwise: Callable[[], Term], *operands: Term) -> Term:
    """An operator or a built-in, which a special method of its first operand may stand in for."""
    if name not in f.linker.project.attribute_names:
        return otherwise()
    result = call_method(f, operands[0], name, Arguments(list(operands[1:])), otherwise)
    if name in ("__bool__", "__len__") and not is_closed(operands[0]):  # Python checks the result.
        result = f.fixed(result)
        own = (cls for cls in f.linker.classes if f.linker.request.members.find(cls, name))
        dispatch(f, operands[0], dict.fromkeys(own, partial(f.read, result)), unknown)
    return result


def may_act(f: Scope, node: ast.expr) -> bool:
    """Whether an expression may assign, or run code of the user's."""
    table = f.linker.request.members

    def is_code(*names: str) -> bool:
        return any(
            isinstance(table.find(cls, name), Definition) or table.hides_code(cls, name)
            for cls, name in product(f.linker.classes, names)
        )

    if any(isinstance(part, _ACTING) for part in ast.walk(node)):
        return True
    for part in ast.walk(node):
        match part:
            case ast.Attribute(base) | ast.Subscript(base) if isinstance(
                held := f.resolve(base), Assigned
            ) and f.linker.names.may_hold_own_code(held):
                return True
            case ast.Attribute(base, name):
                if not f.resolve(base) and is_code(name, "__getattr__", "__getattribute__"):
                    return True
            case ast.Name() | ast.Constant() | ast.Tuple() | ast.List():
                pass
            case ast.expr() if any(
                isinstance(each, ast.Name) and not f.resolve(each) for each in ast.walk(part)
            ):
                names = f.linker.project.attribute_names - _NO_OPERATORS
                if is_code(*(name for name in names if name.startswith("__"))):
                    return True
                if "__class_getitem__" in names or f.linker.has_defaulting:
                    return True
    return False


def has_only_fields(f: Scope, receiver: Term, name: str) -> Expr:
    """Whether it is an instance of which only a field can have this name."""
    table = f.linker.request.members
    plain = [
        cls
        for cls in f.linker.classes
        if not (table.has_library_base(cls) or table.find(cls, name) or hasattr(object, name))
    ]
    codes = map(f.linker.class_value, plain)
    return any_of(op("EqOp", call("co_class_of", receiver.value), code) for code in codes)
