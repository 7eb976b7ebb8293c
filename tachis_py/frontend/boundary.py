"""The values that go into a program's entry and come out of it, for concrete inputs."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from tachis_py.frontend.evaluate import Input, Inputs
from tachis_py.frontend.items import ExceptionClass, Function, InputType
from tachis_py.randml.build import as_integers, integers
from tachis_py.randml.terms import DataV, LitV, Value


@dataclass(frozen=True, slots=True)
class Returned:
    """`result` is None if `ensures` does not read it, or cannot: a list holds other things."""

    result: int | list[int] | None


def arguments(function: Function, inputs: Inputs) -> Value:
    value: Value = LitV(None)
    for parameter in reversed(function.parameters):
        value = DataV("PairV", (_encode(parameter.type, inputs[parameter.name]), value))
    return value


def outcome(function: Function, value: Value) -> Returned | ExceptionClass:
    match value:
        case DataV("InjRV", (LitV(code),)):
            return next(raised for raised in function.program.exceptions if raised.code == code)
        case DataV("InjLV", (LitV(result),)):
            return Returned(result)
    assert isinstance(value, DataV)
    return Returned(as_integers(value.parts[0]))


def _encode(kind: InputType, given: Input) -> Value:
    if not isinstance(given, int | Fraction):
        return integers([ord(c) for c in given] if isinstance(given, str) else given)
    top = LitV(int(given.numerator))
    return DataV("PairV", (top, LitV(given.denominator))) if kind == "float" else top
