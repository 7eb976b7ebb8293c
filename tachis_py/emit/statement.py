"""A function's claim as a Coq proposition, in the words of `theories/python/claims.v`."""

from __future__ import annotations

from collections.abc import Mapping

from tachis_py.emit.names import claim_name, input_names
from tachis_py.frontend.formula import (
    TRUE,
    Apply,
    Formula,
    Name,
    Number,
    conjunction,
    defined_and,
    definedness,
    degree,
)
from tachis_py.frontend.items import SORTS, Function, SourceError

PRELUDE = "From Tachis.python Require Import claims.\n"

# Coq's levels: a term needs parentheses where a lower level than its own is expected.
_ATOM, _APPLICATION, _NOT, _AND, _OR, _ANY = 0, 10, 75, 80, 85, 200
_INFIX = {
    "+": ("+", 50),
    "-": ("-", 50),
    "*": ("*", 40),
    "/": ("/", 40),
    "//": ("`div`", 35),
    "%": ("`mod`", 35),
}
_FUNCTIONS = {
    ("min", "int"): "Z.min", ("max", "int"): "Z.max", ("abs", "int"): "Z.abs",
    ("min", "real"): "Rmin", ("max", "real"): "Rmax", ("abs", "real"): "Rabs",
    ("factorial", "int"): "factorial", ("log2", "real"): "log2", ("sqrt", "real"): "R_sqrt.sqrt",
    ("sorted", "list"): "sorted", ("set", "set"): "set_of",
}  # fmt: skip


def statement(function: Function) -> str:
    """`Definition <f>_claim : Prop`. The claim must have a cost, and `sides.py` states the rest."""
    if function.claim.cost is None or function.claim.sides:
        raise ValueError(f"the claim of {function.name} is not just an upper bound")
    return about_all_inputs(function, function.claim.cost, upper_bound(function))


def upper_bound(function: Function) -> str:
    claim = function.claim
    assert claim.cost
    form = "withstands" if function.program.unknowns else "meets"
    # A claim about whole costs holds of all, if they are only added up in it.
    costs = {each.name for each in function.parameters if each.name.startswith("cost_of(")}
    if degree(claim.cost, costs) > 1 or degree(conjunction(claim.requires, claim.ensures), costs):
        problem = "`cost_of` may only be in a sum of terms, once in each, and only in `cost`"
        raise SourceError(function.file, function.line, problem)
    parts = f"{form} cost_{function.prices} {call(function)}", real(function, claim.cost)
    return "\n      ".join([*parts, outcome(function)])


def about_all_inputs(function: Function, bound: Formula, fact: str) -> str:
    """A claim: wherever `requires` holds, the bound has a value and the fact holds."""
    binders = _inputs(function)[0]
    quantifier = f"  ∀ {' '.join(binders)},\n" if binders else ""
    body = implication(function, bound, fact)
    return f"Definition {claim_name(function)} : Prop :=\n{quantifier}{body}.\n"


def implication(function: Function, bound: Formula, fact: str) -> str:
    defined = FormulaPrinter(input_names(function)).text(definedness(bound), _AND - 1)
    return f"    {premises(function)} →\n    {defined} ∧\n    {fact}"


def premises(function: Function) -> str:
    return " ∧ ".join(_inputs(function)[1])


def call(function: Function) -> str:
    return f"(App (Val {function.program.entry.name}) (Val {_inputs(function)[2]}))"


def real(function: Function, bound: Formula) -> str:
    return f"({FormulaPrinter(input_names(function)).real(bound, _ANY)})%R"


def outcome(function: Function) -> str:
    codes = "; ".join(str(raised.code) for raised in function.allowed_exceptions)
    return f"(outcome {_returns(function)} [{codes}]%Z)"


def for_all_inputs(function: Function, condition: Formula) -> str:
    """That a condition holds of all the inputs that the function's claim is about."""
    binders, hypotheses, _ = _inputs(function)
    text = FormulaPrinter(input_names(function)).text(condition, _AND)
    quantifier = f"  ∀ {' '.join(binders)},\n" if binders else ""
    return f"{quantifier}    {' ∧ '.join(hypotheses)} →\n    {text}"


def _inputs(function: Function) -> tuple[list[str], list[str], str]:
    """Their binders, what is assumed of them, and the value that the program is applied to."""
    variables = input_names(function)
    claim, printer = function.claim, FormulaPrinter(variables)
    binders, hypotheses, arguments = list[str](), list[str](), "#()"
    for parameter in reversed(function.parameters):
        first, *others = variables[parameter.name]
        is_list = SORTS[parameter.type] == "list"
        binders.insert(0, f"({' '.join([first, *others])} : {'list Z' if is_list else 'Z'})")
        value = (
            f"ints {first}" if is_list else f"(#{first}, #{others[0]})" if others else f"#{first}"
        )
        arguments = f"({value}, {arguments})"
        if parameter.type == "bool":
            hypotheses[:0] = [f"(0 ≤ {first})%Z", f"({first} ≤ 1)%Z"]
        if parameter.type == "size":
            hypotheses.insert(0, f"(0 ≤ {first})%Z")
        hypotheses[:0] = [f"(0 < {denominator})%Z" for denominator in others]
    # An input at which `requires` has no value does not meet it.
    if (requires := defined_and(claim.requires)) != TRUE or not hypotheses:
        hypotheses.append(printer.text(requires, _AND))
    return binders, hypotheses, arguments


def _returns(function: Function) -> str:
    ensures = defined_and(function.claim.ensures)
    if ensures == TRUE:
        return "anything"
    if function.result is None:
        return f"(λ _, {FormulaPrinter(input_names(function)).text(ensures, _ANY)})"
    text = FormulaPrinter(input_names(function) | {"result": ["result"]}).text(ensures, _ANY)
    if SORTS[function.result] == "list":
        return f"(a_list (λ result : list Z, {text}))"
    return f"(an_int (λ result : Z, {text}))"


class FormulaPrinter:
    """Prints an `int` formula for `Z_scope` and a `real` one for `R_scope`."""

    def __init__(self, variables: Mapping[str, list[str]]) -> None:
        self.variables = variables

    def text(self, formula: Formula, level: int) -> str:
        text, own = self._layout(formula)
        return text if own <= level else f"({text})"

    def real(self, formula: Formula, level: int) -> str:
        if formula.sort != "int" or isinstance(formula, Number):
            return self.text(formula, level)
        text = f"IZR {self.text(formula, _ATOM)}"
        return text if level >= _APPLICATION else f"({text})"

    def _layout(self, formula: Formula) -> tuple[str, int]:
        match formula:
            case Number(value) if value.denominator > 1:
                return f"{value.numerator} / {value.denominator}", 40 if value > 0 else _ANY
            case Number(value):
                return str(value), _ATOM if value >= 0 else _ANY
            case Name(name, "real"):
                return "IZR {} / IZR {}".format(*self.variables[name]), 40
            case Name(name):
                return self.variables[name][0], _ATOM
        return self._condition(formula) if formula.sort == "prop" else self._operation(formula)

    def _operation(self, formula: Apply) -> tuple[str, int]:
        operator, operands = formula.operator, formula.operands
        part = self.real if formula.sort == "real" else self.text
        if operator in _INFIX:
            symbol, level = _INFIX[operator]
            left = part(operands[0], level if level >= 40 else _APPLICATION)
            return (
                f"{left} {symbol} {part(operands[1], level - 1 if level >= 40 else _APPLICATION)}",
                level,
            )
        match operator, operands:
            case "neg", [a]:
                return f"- {part(a, _APPLICATION)}", _ANY
            case "**", [a, n]:
                exponent = self.text(n, _ATOM)
                exponent = exponent if formula.sort == "int" else f"Z.to_nat {exponent}"
                return f"{part(a, _APPLICATION)} ^ {exponent}", 30
            case "if", [test, a, b]:
                # The scope of an argument does not reach into the branches of an `if`.
                branches = f"then {part(a, 50)} else {part(b, 50)}"
                scope = "R" if formula.sort == "real" else "Z"
                return f"(if decide ({self.text(test, _ANY)}) {branches})%{scope}", _ATOM
            case "len", [items]:
                return f"Z.of_nat (length {self.text(items, _ATOM)})", _APPLICATION
            case "harmonic", [n]:
                return f"harmonic (Z.to_nat {self.text(n, _ATOM)})", _APPLICATION
        words = [_FUNCTIONS[operator, formula.sort], *(part(a, _ATOM) for a in operands)]
        return " ".join(words), _APPLICATION

    def _condition(self, formula: Apply) -> tuple[str, int]:
        match formula.operator, formula.operands:
            case "and" | "or" as connective, []:
                return str(connective == "and"), _ATOM
            case "and", parts:
                return " ∧ ".join(self.text(part, _AND - 1) for part in parts), _AND
            case "or", parts:
                return " ∨ ".join(self.text(part, _OR - 1) for part in parts), _OR
            case "not", [inner]:
                return f"¬ {self.text(inner, _APPLICATION)}", _NOT
        operator, (a, b) = formula.operator, formula.operands
        if operator in (">", ">="):
            a, b = b, a
        is_real = "real" in (a.sort, b.sort)
        symbol = {"==": "=", "!=": "≠", "in": "∈", "<": "<", ">": "<"}.get(
            operator, "<=" if is_real else "≤"
        )
        part = self.real if is_real else self.text
        return f"({part(a, 50)} {symbol} {part(b, 50)})%{'R' if is_real else 'Z'}", _ATOM
