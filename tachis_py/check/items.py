"""A function as an item of a report, and as the search leaves it."""

from dataclasses import dataclass

from tachis_py.check.layout import Texts
from tachis_py.emit.statement import statement
from tachis_py.frontend import Function, Unsupported
from tachis_py.frontend.formula import TRUE, Formula, show
from tachis_py.locations import shown
from tachis_py.report import Item, Problem, ShortForm, Status
from tachis_py.report.model import CALLS_OF

TYPES = {"list": "list[int]", "tuple": "tuple[int, ...]"}
SEARCH_DIED = "the search died"
REJECTED = (
    "Coq rejected the certificate that the search found, which is a bug in tachis\n"
    "try       a proof of your own, and report what --stages prints for this function"
)


@dataclass(frozen=True)
class Corollary:
    """That a theorem implies its short form, as Coq text."""

    name: str
    statement: str
    proof: str


@dataclass(frozen=True)
class Attempt:
    """If there is a `proof`, the item is still `open`, for Coq to decide.

    `texts` are those of the claim, completed by the search; there are none without a bound.
    A `short` form needs a `corollary`, unless it only repeats the claim.
    The `trail` lets `replay` keep the verdict through edits that do not affect it.
    """

    item: Item
    texts: Texts | None = None
    proof: str | None = None
    error: Problem | None = None
    short: ShortForm | None = None
    corollary: Corollary | None = None
    trail: tuple[object, ...] = ()


def item_of(function: Function | Unsupported, status: Status, message: str | None = None) -> Item:
    if isinstance(function, Unsupported):
        count = function.target.count if function.target else None
        place, model = (shown(function.file), function.line), _counted(function.model, count)
        return Item("function", function.name, *place, status, model, message=message)
    claim, unknowns = function.claim, function.program.unknowns
    inputs = {
        each.name: (TYPES.get(each.type, each.type), each.guessed) for each in function.parameters
    }
    for tree in (each for each in function.parameters if each.nodes):
        assert tree.nodes
        inputs[tree.name] = tree.nodes.shown, tree.guessed
        del inputs[f"size({tree.name})"]
    inputs = dict(unknowns.inputs) if unknowns else inputs
    return Item(
        "function",
        function.name,
        shown(function.file),
        function.line,
        status,
        _counted(function.model, function.count),
        inputs={name: kind for name, (kind, _) in inputs.items()},
        bound=None if claim.cost is None else show(claim.cost),
        requires=_condition(claim.requires),
        ensures=_condition(claim.ensures),
        raises=list(claim.raises),
        provided=function.provided,
        guessed=tuple(name for name, (_, is_guessed) in inputs.items() if is_guessed),
        outside=unknowns.outside if unknowns else (),
        theorem=None if claim.cost is None else statement(function),
        message=message,
    )


def unsupported_item(function: Unsupported) -> Item:
    return item_of(function, "timeout" if function.is_timeout else "unsupported", function.message)


def _counted(model: str, count: str | None) -> str:
    return CALLS_OF + count if count else model


def _condition(formula: Formula) -> str | None:
    return None if formula == TRUE else show(formula)
