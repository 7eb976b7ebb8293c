"""Formatting and printing. The characters are not tracked, but a format that may fail is stuck."""

from __future__ import annotations

import ast
import re
import string
from collections.abc import Callable

from tachis_py.frontend.refusal import Refusal
from tachis_py.frontend.translate.frame import Frame
from tachis_py.frontend.translate.terms import Int, Term, Value
from tachis_py.randml.build import UNIT, switch
from tachis_py.randml.runtime import call, make
from tachis_py.randml.terms import Expr

# Whether a format applies depends on the type alone, for all but `c`.
_SAMPLES = {"PyInt": 0, "PyBool": False, "PyFloat": 0.0, "PyStr": "", "PyText": ""}
_SPEC = re.compile(r"(.?[<>=^])?[-+ #0]*\d{0,3}[,_]?(\.\d{1,3})?[bdeEfFgGosxX%]?")
_PERCENT = re.compile(r"%(?:%|[-+ #0]*\d{0,3}(?:\.\d{1,3})?[diouxXeEfFgGrsa])?")


def shown(f: Frame, *terms: Term) -> Term:
    """Evaluates what is about to be turned into text, and stands for that text."""
    for term in terms:
        if isinstance(term, Int):
            f.do(term.expr)
        else:
            f.do(call("py_plain", term.value) if f.linker.has_custom_text else term.value)
    return Value(call("py_Text"))


def formatted(f: Frame, parts: list[ast.expr]) -> Term:
    """An f-string."""
    for part in parts:
        if isinstance(part, ast.FormattedValue):
            pieces = part.format_spec.values if isinstance(part.format_spec, ast.JoinedStr) else []
            spec = "".join(str(p.value) if isinstance(p, ast.Constant) else "{}" for p in pieces)
            _field(f, f.expression(part.value), part.conversion != -1, spec)
    return shown(f)


def format_method(f: Frame, template: str, positional: list[Term], named: dict[str, Term]) -> Term:
    """`"...".format(...)`."""
    arguments = {str(i): t for i, t in enumerate(positional)} | named
    arguments = {name: f.fixed(term) for name, term in arguments.items()}
    try:
        fields = [field for field in string.Formatter().parse(template) if field[1] is not None]
    except ValueError:
        raise _bad_format(template) from None
    is_automatic = not any(name for _, name, _, _ in fields)
    for i, (_, name, spec, conversion) in enumerate(fields):
        key = str(i) if is_automatic else name
        if key not in arguments or conversion not in (None, "r", "s", "a"):
            raise _bad_format(template)
        _field(f, arguments[key], conversion is not None, spec or "")
    return shown(f)


def percent(f: Frame, template: str, right: ast.expr) -> Term:
    """`"..." % right`."""
    specs = [spec for spec in _PERCENT.findall(template) if spec != "%%"]
    nodes = right.elts if isinstance(right, ast.Tuple) else [right]
    if len(specs) != len(nodes) or "%" in specs:
        raise _bad_format(template)
    for spec, term in zip(specs, f.operands(nodes), strict=True):
        if isinstance(right, ast.Tuple) and spec[-1] in "rsa":
            shown(f, term)
        else:
            f.do(_accepted(term, spec.__mod__))
    return shown(f)


def _field(f: Frame, term: Term, is_converted: bool, spec: str) -> None:
    if not _SPEC.fullmatch(spec):
        raise _bad_format(spec)
    if is_converted or not spec:
        term = shown(f, term)
    if spec:
        f.do(_accepted(term, lambda sample: format(sample, spec)))


def _accepted(term: Term, render: Callable[[object], str]) -> Expr:
    arms = []
    for kind, sample in _SAMPLES.items():
        try:
            render(sample)
        except (TypeError, ValueError):
            continue
        arms.append((make(kind, UNIT), UNIT))
    return switch(term.value, arms)


def _bad_format(template: str) -> Refusal:
    return Refusal(f"the format {template[:40]!r}", "use an f-string with plain fields")
