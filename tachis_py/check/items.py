"""A function as an item of a report."""

from tachis_py.emit.statement import statement
from tachis_py.frontend import Function, Unsupported
from tachis_py.frontend.formula import TRUE, Formula, show
from tachis_py.locations import shown
from tachis_py.report import Item, Status

TYPES = {"list": "list[int]", "tuple": "tuple[int, ...]"}


def item_of(function: Function, status: Status, message: str | None = None) -> Item:
    claim = function.claim
    return Item(
        "function",
        function.name,
        shown(function.file),
        function.line,
        status,
        function.model,
        inputs={each.name: TYPES.get(each.type, each.type) for each in function.parameters},
        bound=None if claim.cost is None else show(claim.cost),
        requires=_condition(claim.requires),
        ensures=_condition(claim.ensures),
        raises=list(claim.raises),
        theorem=None if claim.cost is None else statement(function),
        message=message,
    )


def unsupported_item(function: Unsupported) -> Item:
    place = shown(function.file), function.line
    return Item(
        "function", function.name, *place, "unsupported", function.model, message=function.message
    )


def _condition(formula: Formula) -> str | None:
    return None if formula == TRUE else show(formula)
