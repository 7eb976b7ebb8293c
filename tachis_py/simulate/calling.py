"""Finds the function in its module, builds its arguments, and runs a call to its end."""

from __future__ import annotations

import asyncio
import inspect
import random
from collections import deque
from collections.abc import AsyncIterator, Callable, Mapping
from contextlib import suppress
from functools import reduce
from types import ModuleType
from typing import Any

from tachis_py.errors import InputError
from tachis_py.simulate.meter import CutOff


class Caller:
    """Each input is a Python expression, evaluated afresh in the module's globals for each call."""

    def __init__(self, module: ModuleType, name: str, inputs: Mapping[str, str]) -> None:
        try:
            found: Any = reduce(getattr, name.split("."), module)
            self._function: Callable[..., object] = getattr(found, "fget", found)
            self._signature = inspect.signature(_undecorated(self._function, name))
            self._inputs = {k: compile(text, f"{k}={text}", "eval") for k, text in inputs.items()}
        except (AttributeError, TypeError):
            raise InputError(
                f"{name} is not a function once {module.__file__} has loaded"
            ) from None
        except SyntaxError as error:
            raise InputError(f"{error.filename} is not a Python expression") from None
        for key in inputs.keys() - self._signature.parameters.keys():
            raise InputError(f"{name} has no parameter named {key}")
        self._name, self._namespace = name, {"random": random, **vars(module)}

    def arguments(self) -> inspect.BoundArguments:
        try:
            values = {key: eval(code, self._namespace) for key, code in self._inputs.items()}
        except (Exception, CutOff) as error:
            raise InputError(f"evaluating the inputs raised {error!r}") from None
        arguments = self._signature.bind_partial()
        arguments.arguments.update(values)
        arguments.apply_defaults()
        if missing := [key for key in self._signature.parameters if key not in arguments.arguments]:
            needed = ", ".join(missing)
            raise InputError(f"{self._name} needs a value for {needed}: add {missing[0]}=...")
        return arguments

    def run(self, arguments: inspect.BoundArguments) -> None:
        """A coroutine or a generator that the call makes runs to its end, as in a theorem."""
        getattr(self._function, "cache_clear", lambda: None)()
        result = self._function(*arguments.args, **arguments.kwargs)
        if any(result is each for each in arguments.arguments.values()):
            return
        if inspect.isgenerator(result):
            deque(result, maxlen=0)
        elif inspect.iscoroutine(result):
            asyncio.run(result)
        elif inspect.isasyncgen(result):
            asyncio.run(_drained(result))


async def _drained(items: AsyncIterator[object]) -> None:
    async for _ in items:
        pass


def _undecorated(function: Callable[..., object], name: str) -> Callable[..., object]:
    """A wrapper that does not use `functools.wraps` still has the function in its closure."""
    held = [function]
    for each in held:  # It grows as closures are opened.
        if getattr(each, "__qualname__", None) == name:
            return each
        for cell in getattr(each, "__closure__", None) or ():
            with suppress(ValueError):  # The cell is empty.
                if inspect.isfunction(cell.cell_contents) and cell.cell_contents not in held:
                    held.append(cell.cell_contents)
    return function
