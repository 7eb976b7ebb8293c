"""What the translation needs to know of a class: its members, its fields and its ancestors."""

from __future__ import annotations

import ast
import builtins
from dataclasses import dataclass, field

from tachis_py.frontend.project import Class, Definition, Entity, External, Project
from tachis_py.frontend.refusal import Fault, Refusal, at
from tachis_py.frontend.source import binders, in_scope
from tachis_py.frontend.summary import last_name

# Each of these changes what the runtime takes for granted of every object.
_HOOKS = {
    "__new__", "__del__", "__getattr__", "__getattribute__", "__setattr__", "__delattr__",
    "__eq__", "__ne__", "__hash__", "__init_subclass__", "__class__", "__dict__",
}  # fmt: skip
# Python calls these with no mention of them.
_IMPLICIT = {
    "__bool__",
    "__format__",
    "__init__",
    "__len__",
    "__post_init__",
    "__repr__",
    "__str__",
}
# Their constructors check their arguments, or generators treat them specially.
_ODD_EXCEPTIONS = (
    UnicodeDecodeError, UnicodeEncodeError, UnicodeTranslateError, SyntaxError,
    BaseExceptionGroup, StopIteration,
)  # fmt: skip
_METHOD_KINDS = ("staticmethod", "classmethod", "property")


@dataclass(frozen=True, slots=True)
class Attribute:
    """A name given a value in the body of `owner`; for a dataclass, a field."""

    owner: Class
    value: ast.expr | None
    annotation: ast.expr | None = None
    is_factory: bool = False


@dataclass
class Layout:
    """A class with all that it inherits. `members` has None for what has no translation."""

    lineage: list[Class] = field(default_factory=list)
    members: dict[str, Definition | Attribute | None] = field(default_factory=dict)
    fields: dict[str, Attribute] = field(default_factory=dict)
    has_generated_init: bool = False
    calls_post_init: bool = False
    compares_fields: bool = False
    is_frozen: bool = False
    slots: set[str] | None = field(default_factory=set)


def layout(project: Project, cls: Class) -> Layout:
    with at(cls.source.path, cls.node.lineno):
        base = _base(project, cls)
        if isinstance(base, External):
            raise Refusal(f"a subclass of `{base.name}`", "use a plain class or a dataclass")
        result = layout(project, base) if base else Layout()
        result.lineage.insert(0, cls)
        options = _dataclass_options(project, cls)
        own: set[str] = set()
        for statement in cls.node.body:
            with at(cls.source.path, statement.lineno):
                if member := _member(cls, statement):
                    name, meaning = member
                    if name in _HOOKS or (name == "__init__" and options is not None):
                        raise Refusal(f"a class with its own `{name}`", "use a plainer class")
                    if options is not None and _is_field(meaning):
                        result.fields[name] = _field(project, meaning, name in result.members)
                    elif name in result.fields:
                        raise Refusal("a field with the name of another member", "rename it")
                    elif not isinstance(meaning, Attribute) or meaning.value:
                        result.members[name] = None if name in own else meaning
                    own.add(name)
        if "__init__" in own or options is not None:
            result.has_generated_init = options is not None
        if options is not None:
            result.calls_post_init = "__post_init__" in result.members
            result.compares_fields |= options.get("eq", True)
            result.is_frozen |= options.get("frozen", False)
        # Taking a class to have fewer slots than it does only makes more stores stuck.
        if result.slots is not None and (options or {}).get("slots"):
            result.slots |= set(result.fields)
        elif result.slots is not None:
            result.slots = result.slots | _slots(result) if "__slots__" in own else None
        return result


def check_hooks(project: Project, cls: Class) -> None:
    """Raises `Changed` if a class may get a special method that the runtime takes it to lack."""
    for name in sorted(_HOOKS | _IMPLICIT):
        project.check_member(cls, name)


def check_super(project: Project, cls: Class) -> None:
    """Raises `Fault` where `super()` without arguments fails in the methods of a class.

    With `slots=True`, `dataclass` makes a second class, and they still refer to the first.
    """
    for call in (node for node in cls.node.decorator_list if isinstance(node, ast.Call)):
        callee = project.try_resolve(cls.source, call.func, early=True)
        if callee == External("dataclasses.dataclass") or last_name(call.func) == "dataclass":
            for keyword in call.keywords:
                if keyword.arg in ("slots", None) and ast.unparse(keyword.value) != "False":
                    what = "`super()` in a dataclass with `slots=True`, where it raises TypeError,"
                    raise Fault(what, "name the base class instead")


def hides(cls: Class | None, node: ast.expr) -> bool:
    """Whether an expression in the body of a class uses a name that the body has bound by then."""
    above = [s for s in cls.node.body if (s.end_lineno or 0) < node.lineno] if cls else []
    bound = {name for statement in above for name, _ in binders(statement)}
    return any(isinstance(part, ast.Name) and part.id in bound for part in in_scope(node))


def body_names(cls: Class | None) -> frozenset[str]:
    """The names that hide globals from expressions in the body of a class."""
    members = [_member(cls, statement) for statement in cls.node.body] if cls else []
    return frozenset(member[0] for member in members if member)


def method_kind(project: Project, definition: Definition) -> str:
    """`function`, `method`, or the built-in decorator that a method has."""
    kinds: list[str] = []
    for decorator in definition.node.decorator_list:
        callee = decorator.func if isinstance(decorator, ast.Call) else decorator
        is_own = hides(definition.owner, callee)
        entity = None if is_own else project.resolve(definition.source, callee, early=True)
        name = entity.name.removeprefix("builtins.") if isinstance(entity, External) else ""
        if definition.owner and name in _METHOD_KINDS and callee is decorator and not kinds:
            kinds.append(name)
        elif name != "tachis_py.spec" or callee is decorator:
            raise Refusal(f"the decorator `@{ast.unparse(callee)}`", "analyse the bare function")
    return kinds[0] if kinds else "method" if definition.owner else "function"


def exception_lineage(project: Project, entity: Entity | None) -> list[Entity] | None:
    """An exception class and its ancestors; None for anything else."""
    if isinstance(entity, Class):
        lineage = exception_lineage(project, _base(project, entity))
        return lineage and [entity, *lineage]
    if not isinstance(entity, External) or not entity.name.startswith("builtins."):
        return None
    cls = getattr(builtins, entity.name.removeprefix("builtins."), None)
    if not isinstance(cls, type) or not issubclass(cls, BaseException):
        return None
    return [External(f"builtins.{ancestor.__name__}") for ancestor in cls.__mro__[:-1]]


def check_plain_exception(project: Project, lineage: list[Entity]) -> None:
    """Refuses a class whose instances are more than a class and a message."""
    for entity in lineage:
        if isinstance(entity, Class) and (entity.node.decorator_list or body_names(entity)):
            raise Refusal(f"the exception `{entity.node.name}`, which has members,", "remove them")
        if isinstance(entity, Class):
            check_hooks(project, entity)
        if any(entity == External(f"builtins.{cls.__name__}") for cls in _ODD_EXCEPTIONS):
            raise Refusal(f"raising `{class_name(entity)}`", "raise another class")


def class_name(entity: Entity) -> str:
    assert isinstance(entity, Class | External)
    return entity.node.name if isinstance(entity, Class) else entity.name.rpartition(".")[2]


def _base(project: Project, cls: Class) -> Class | External | None:
    bases = []
    for node in cls.node.bases:
        base = project.resolve(
            cls.source, node.value if isinstance(node, ast.Subscript) else node, True
        )
        if base not in (External("builtins.object"), External("typing.Generic")):
            bases.append(base)
    match bases:
        case [] | [Class() | External()] if not cls.node.keywords:
            return bases[0] if bases else None  # type: ignore[return-value]
    with at(cls.source.path, cls.node.lineno):
        raise Refusal("a class with several bases or a metaclass", "use at most one plain base")


def _dataclass_options(project: Project, cls: Class) -> dict[str, bool] | None:
    match cls.node.decorator_list:
        case []:
            return None
        case [decorator]:
            call = decorator if isinstance(decorator, ast.Call) else ast.Call(decorator, [], [])
            options = {
                keyword.arg: bool(keyword.value.value)
                for keyword in call.keywords
                if keyword.arg in ("eq", "frozen", "order", "repr", "slots")
                and isinstance(keyword.value, ast.Constant)
            }
            callee = project.resolve(cls.source, call.func, early=True)
            if callee == External("dataclasses.dataclass") and len(options) == len(call.keywords):
                return options
    decorator = cls.node.decorator_list[0]
    raise Refusal(f"the decorator `@{ast.unparse(decorator)}`", "use a plain class or a dataclass")


def _member(cls: Class, statement: ast.stmt) -> tuple[str, Definition | Attribute] | None:
    match statement:
        case ast.FunctionDef(name) | ast.AsyncFunctionDef(name):
            return name, Definition(cls.source, statement, cls)
        case ast.AnnAssign(ast.Name(name), annotation, value):
            return name, Attribute(cls, value, annotation)
        case ast.Assign([ast.Name(name)], value):
            return name, Attribute(cls, value)
        case ast.Pass() | ast.Expr(ast.Constant()):
            return None
    raise Refusal("this statement in a class body", "keep to methods and simple assignments")


def _is_field(member: Definition | Attribute) -> bool:
    if isinstance(member, Definition) or member.annotation is None:
        return False
    annotation = ast.unparse(member.annotation)
    if "InitVar" in annotation or "KW_ONLY" in annotation:
        raise Refusal(f"a field of type `{annotation}`", "write `__init__` in a plain class")
    return "ClassVar" not in annotation


def _field(project: Project, member: Definition | Attribute, hides_member: bool) -> Attribute:
    assert isinstance(member, Attribute)
    if hides_member:
        raise Refusal("a field with the name of another member", "rename it")
    call = member.value
    if not isinstance(call, ast.Call) or (
        project.resolve(member.owner.source, call.func, early=True) != External("dataclasses.field")
    ):
        return member
    options = {keyword.arg: keyword.value for keyword in call.keywords}
    if not set(options) <= {"default", "default_factory", "repr", "compare"}:
        raise Refusal(f"`{ast.unparse(call)}`", "give only `default` or `default_factory`")
    default = options.get("default") or options.get("default_factory")
    return Attribute(member.owner, default, member.annotation, "default_factory" in options)


def _slots(result: Layout) -> set[str]:
    match result.members["__slots__"]:
        case Attribute(_, ast.Tuple(names) | ast.List(names)):
            return {str(name.value) for name in names if isinstance(name, ast.Constant)}
    return set()
