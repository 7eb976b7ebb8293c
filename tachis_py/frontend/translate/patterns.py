"""`match`, as a chain of `if`s.

Matching a pattern has no effect. So, as in CPython, the whole of it is tested first, and only
then are its names bound and its guard evaluated.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable
from functools import partial, reduce

from tachis_py.frontend.project import Class, External
from tachis_py.frontend.refusal import Refusal, at
from tachis_py.frontend.source import binders
from tachis_py.frontend.translate import (
    iteration,
    library,
    objects,
    operators,
    variables,
)
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Bool, Int, Known, Term, Value, constant, none
from tachis_py.randml.build import lit, op
from tachis_py.randml.runtime import call

# In `int(n)`, the pattern `n` is for the subject itself.
_SELF_MATCHING = {
    External(f"builtins.{name}")
    for name in ("bool", "dict", "float", "int", "list", "set", "str", "tuple")
}

_Test = Callable[[], Term]


def as_conditional(f: Frame, node: ast.Match) -> ast.stmt:
    """Evaluates the subject, and gives the statement that is left to run."""
    subject = f.expression(node.subject)
    subject = f.fixed(subject if isinstance(subject, Int | Bool) else Value(subject.value))
    rest: list[ast.stmt] = []
    for case in reversed(node.cases):
        match case:
            case ast.match_case(ast.MatchAs(None, None), None) if case is not node.cases[0]:
                rest = case.body
            case _:
                rest = [ast.If(Known(partial(_is_chosen, f, case, subject)), case.body, rest)]
    return rest[0]


def _is_chosen(f: Frame, case: ast.match_case, subject: Term) -> Term:
    def enter() -> Term:
        _bind(f, case.pattern, subject)
        return Bool(f.condition(case.guard) if case.guard else lit(True))

    tests: list[_Test] = [partial(_matches, f, case.pattern, subject)]
    with at(f.source.path, case.pattern.lineno):
        return _all(f, [*tests, enter] if case.guard or _captures(case.pattern) else tests)


def _all(f: Frame, tests: Iterable[_Test]) -> Term:
    def both(rest: _Test, first: _Test) -> _Test:
        return lambda: f.choose(first().truth, rest, lambda: Bool(lit(False)))

    return reduce(both, reversed([*tests] or [lambda: Bool(lit(True))]))()


def _matches(f: Frame, pattern: ast.pattern, subject: Term) -> Term:
    def parts_match() -> Term:
        return _all(f, (partial(_matches, f, *part) for part in _parts(f, pattern, subject)))

    match pattern:
        case ast.MatchValue(node):
            return Bool(operators.relation(f, ast.Eq(), subject, _pure(f, node)))
        case ast.MatchSingleton(value):
            return Bool(operators.relation(f, ast.Is(), subject, constant(value)))
        case ast.MatchOr([first, *others]):
            rest = ast.MatchOr(others) if others[1:] else others[0]
            return f.choose(
                _matches(f, first, subject).truth,
                lambda: Bool(lit(True)),
                partial(_matches, f, rest, subject),
            )
        case ast.MatchSequence(parts):
            count, length = len(parts), call("py_len", subject.value)
            fits = (
                op("LeOp", lit(count - 1), length)
                if _stars(parts)
                else op("EqOp", lit(count), length)
            )
            is_sequence = objects.has_kind(subject.value, library.SEQUENCES)
            return _all(f, [lambda: Bool(is_sequence), lambda: Bool(fits), parts_match])
        case ast.MatchClass(cls):
            return _all(f, [partial(objects.is_instance, f, subject, cls), parts_match])
        case ast.MatchMapping():
            raise Refusal("a mapping pattern", "test the keys with `in`")
    return parts_match()


def _bind(f: Frame, pattern: ast.pattern, subject: Term) -> Term:
    """Binds the names of a pattern that matches."""
    if not _captures(pattern):
        return none()
    match pattern:
        case ast.MatchOr([first, *others]):
            rest = ast.MatchOr(others) if others[1:] else others[0]
            branches = (partial(_bind, f, each, subject) for each in (first, rest))
            return f.choose(_matches(f, first, subject).truth, *branches)
        case ast.MatchAs(_, str(name)) | ast.MatchStar(str(name)):
            variables.store(f, name, subject)
    for part in _parts(f, pattern, subject):
        _bind(f, *part)
    return none()


def _parts(f: Frame, pattern: ast.pattern, subject: Term) -> list[tuple[ast.pattern, Term]]:
    """The patterns within one, each with its fixed subject, if the subject has the right form."""
    match pattern:
        case ast.MatchAs(ast.pattern() as inner):
            return [(inner, subject)]
        case ast.MatchSequence(parts):
            items = iteration.unpacked(f, subject.value, len(parts), _stars(parts))
            return [(part, f.fixed(item)) for part, item in zip(parts, items, strict=True)]
        case ast.MatchClass(cls, [inner], []) if f.resolve(cls) in _SELF_MATCHING:
            return [(inner, subject)]
        case ast.MatchClass(cls, positional, keywords, named):
            names = [*_field_names(f, cls, len(positional)), *keywords]
            if len(set(names)) < len(names):
                raise Refusal("a pattern with two parts for one field", "keep one of them")
            fields = (f.fixed(objects.plain_field(f, subject, name)) for name in names)
            return list(zip([*positional, *named], fields, strict=True))
    return []


def _field_names(f: Frame, node: ast.expr, count: int) -> list[str]:
    """The first fields of a dataclass, which its patterns take by position."""
    if not count:
        return []
    if isinstance(cls := f.resolve(node), Class):
        layout = f.linker.layout(cls)
        f.linker.project.check_member(cls, "__match_args__")
        if count <= len(layout.fields) and "__match_args__" not in layout.members:
            return list(layout.fields)[:count]
    raise Refusal(f"this pattern for `{ast.unparse(node)}`", "name each field, as in `Point(x=0)`")


def _pure(f: Frame, node: ast.expr) -> Term:
    with f.apart() as code:
        term = f.expression(node)
    if code.steps:
        raise Refusal(f"the pattern `{ast.unparse(node)}`, which is no constant,", "use a guard")
    return term


def _stars(parts: list[ast.pattern]) -> list[int]:
    return [i for i, part in enumerate(parts) if isinstance(part, ast.MatchStar)]


def _captures(pattern: ast.pattern) -> bool:
    return any(binders(pattern))
