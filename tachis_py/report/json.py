"""The report as JSON."""

import json
from dataclasses import MISSING, asdict, fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from types import UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from tachis_py.errors import InputError
from tachis_py.report.model import LATER_FIELDS, Item, Report

SCHEMA = 1


def render(report: Report) -> str:
    whole = {"schema": SCHEMA, **asdict(replace(report, items=[]))}
    return json.dumps(whole | {"items": list(map(item_to_json, report.items))}, indent=2) + "\n"


def item_to_json(item: Item) -> dict[str, Any]:
    left_out = {"unrecorded", *item.unrecorded}
    return {name: value for name, value in asdict(item).items() if name not in left_out}


def item_from_json(data: Any) -> Item:
    item: Item = _decode(data, Item, "item")
    return item


def load(file: Path) -> Report:
    try:
        return parse(file.read_bytes())
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is not a report of `--format json`: {error}") from error


def parse(content: bytes) -> Report:
    """Leaves out fields that this version does not know. Raises `ValueError` on anything else."""
    data = json.loads(content)
    if not isinstance(data, dict) or data.get("schema") != SCHEMA:
        raise ValueError(f'it does not have "schema": {SCHEMA}')
    report: Report = _decode(data, Report, "report")
    return report


_hints = cache(get_type_hints)


def _decode(value: Any, kind: Any, where: str) -> Any:
    """The value, with dataclasses for its objects, if it has the annotated type."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return None if value is None else _decode(value, arguments[0], where)
    if origin in (list, tuple) and isinstance(value, list):
        return origin(_decode(each, arguments[0], f"{where}[{n}]") for n, each in enumerate(value))
    if origin is dict and isinstance(value, dict):
        return {key: _decode(each, arguments[1], f"{where}.{key}") for key, each in value.items()}
    if isinstance(kind, type) and is_dataclass(kind) and isinstance(value, dict):
        if kind is Item:
            value = value | {"unrecorded": [name for name in LATER_FIELDS if name not in value]}
        wanted = [
            f.name
            for f in fields(kind)
            if f.name in value or f.default is f.default_factory is MISSING
        ]
        return kind(**{n: _decode(value.get(n), _hints(kind)[n], f"{where}.{n}") for n in wanted})
    is_number = kind is float and type(value) is int
    if (
        kind is Any
        or type(value) is kind
        or is_number
        or (origin is Literal and value in arguments)
    ):
        return value
    raise ValueError(f"{where} is missing or malformed")
