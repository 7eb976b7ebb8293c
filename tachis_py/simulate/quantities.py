"""The values that a theorem's inputs have, for the arguments of one call."""

from __future__ import annotations

import builtins
import math
import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache
from types import CodeType, ModuleType
from typing import cast

from tachis_py import size
from tachis_py.frontend import Function, Parameter
from tachis_py.frontend.evaluate import Input
from tachis_py.simulate.meter import CutOff, as_written

_BUILT_IN = {"len": len, "map": map, "max": max, "sum": sum}


class MisfitError(Exception):
    """The theorem says nothing of these arguments, for the reason given."""


def values(
    function: Function,
    module: ModuleType,
    arguments: Mapping[str, object],
    cost_of: Callable[[object], int],
) -> dict[str, Input]:
    """The name of each input is a Python expression over the arguments, globals and modules."""
    scope = {**vars(module), **_BUILT_IN, "cost_of": cost_of, "size": size, **arguments}
    for name in (each.name for each in function.parameters if each.has_rows):
        _check_rows(name, scope.get(name))
    return {each.name: _value(each, scope) for each in function.parameters if not each.is_recipe}


def _check_rows(name: str, rows: object) -> None:
    if not isinstance(rows, list) or not all(
        isinstance(row, list) and all(isinstance(item, int) for item in row) for row in rows
    ):
        raise MisfitError(f"it takes {name} to be of type list[list[int]]")
    if len(set(map(id, rows))) < len(rows):
        raise MisfitError(f"it takes {name} to have no row twice")


@cache
def _compiled(name: str) -> CodeType:
    return compile(name, "<input>", "eval")


def _value(parameter: Parameter, scope: dict[str, object]) -> Input:
    if parameter.is_limit:
        raise MisfitError(f"{parameter.name} is not measured")
    try:
        code = _compiled(parameter.name)
        modules = {name: sys.modules[name] for name in code.co_names if name in sys.modules}
        value = eval(code, {**modules, **scope})
    except (Exception, CutOff) as error:
        raise MisfitError(f"{parameter.name} raises {type(error).__name__}") from None
    if parameter.type == "float" and isinstance(value, int | float) and math.isfinite(value):
        value = as_written(value)
    others: dict[str, type] = {"float": Fraction, "size": int}
    if parameter.name.endswith(" or 0"):
        others["bool"] = int
    kind = others.get(parameter.type) or getattr(builtins, parameter.type)
    items = value if isinstance(value, list | tuple) else ()
    if not isinstance(value, kind) or not all(isinstance(item, int) for item in items):
        raise MisfitError(f"it takes {parameter.name} to be of type {parameter.type}")
    return cast(Input, value)
