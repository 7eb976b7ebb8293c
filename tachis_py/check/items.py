"""A function as an item of a report, and as the search leaves it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Any

from tachis_py.check.layout import Texts
from tachis_py.emit.sides import whole_statement
from tachis_py.frontend import Function, Unsupported
from tachis_py.frontend.formula import TRUE, Formula, show
from tachis_py.frontend.items import Side, row_sizes
from tachis_py.locations import shown
from tachis_py.randml.build import subterms
from tachis_py.randml.terms import RecV
from tachis_py.report import Item, Problem, Status
from tachis_py.report.model import CALLS_OF, Tail

TYPES = {"list": "list[int]", "tuple": "tuple[int, ...]"}
LEFT_OUT = "note      Coq rejected the certificate for `{}`, which is a bug in tachis"
SEARCH_DIED = "the search died"
REJECTED = (
    "Coq rejected the certificate that the search found, which is a bug in tachis\n"
    "try       a proof of your own, and report what --stages prints for this function"
)


@dataclass(frozen=True)
class Corollary:
    """A further theorem as Coq text, and the `changes` to the item once the `lemma` is checked.

    If Coq rejects one that `is_needed` the item has failed. Any other is left out, with a note.
    """

    name: str
    lemma: str
    statement: str
    proof: str
    changes: Mapping[str, Any]
    is_needed: bool = False


@dataclass(frozen=True)
class Attempt:
    """If it `is_for_coq`, the item is still `open`.

    `texts` are those of the claim, completed by the search; there are none without a bound.
    Its `proof` also `proves` some fields of the item. With none, the `corollaries` are about the
    `program`. The proofs need the `modules` of the library, besides the checker, and the
    contracts of the codes that they have `relied_on`.
    The `trail` lets `replay` keep the verdict through edits that do not affect it.
    """

    item: Item
    texts: Texts | None = None
    proof: str | None = None
    error: Problem | None = None
    proves: Mapping[str, Any] = field(default_factory=dict)
    corollaries: tuple[Corollary, ...] = ()
    program: str = ""
    modules: tuple[str, ...] = ()
    trail: tuple[object, ...] = ()
    relied_on: frozenset[str] = frozenset()

    @property
    def is_for_coq(self) -> bool:
        return self.proof is not None or bool(self.corollaries)


def changed(item: Item, changes: Mapping[str, Any]) -> Item:
    """Tails and theorems are added to those that it has."""
    added = {n: (*getattr(item, n), *changes[n]) for n in ("tails", "theorems") if n in changes}
    return replace(item, **{**changes, **added})


def sides_shown(function: Function, sides: Sequence[Side]) -> dict[str, Any]:
    """The fields of an item that these give, once they are proved of the function.

    Inference may have added to its `requires`, though it found no upper bound.
    """
    fields: dict[str, Any] = {"tails": (), "requires": _condition(function.claim.requires)}
    for side in sides:
        if side.bound is None:
            fields["ends"] = True
        elif side.chance is None:
            fields["lower"] = show(side.bound)
        else:
            fields["tails"] += (Tail(float(side.chance), show(side.bound)),)
    return fields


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
    for table in (each.name for each in function.parameters if each.has_rows):
        inputs = {name: each for name, each in inputs.items() if name not in row_sizes(table)}
        inputs[table] = "list[list[int]]", False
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
        theorem=whole_statement(function),
        message=message or _uncounted(function),
    )


def _uncounted(function: Function) -> str | None:
    """A note if no call has the name that is counted, since a slip in that gives a bound of 0."""
    codes = (each.value for each in function.program.definitions)
    terms = (term for code in codes if isinstance(code, RecV) for term in subterms(code.body))
    if not (name := function.count) or any(getattr(t, "operator", None) == "Tick" for t in terms):
        return None
    outside = function.program.unknowns.outside if function.program.unknowns else ()
    alike = [each for each in outside if each.rpartition(".")[2] == name.rpartition(".")[2]]
    near = [f"try       counting `{each}`" for each in alike or get_close_matches(name, outside)]
    return "\n".join([f"note      no call that it follows is written `{name}`", *near[:1]])


def unsupported_item(function: Unsupported) -> Item:
    return item_of(function, "timeout" if function.is_timeout else "unsupported", function.message)


def _counted(model: str, count: str | None) -> str:
    return CALLS_OF + count if count else model


def _condition(formula: Formula) -> str | None:
    return None if formula == TRUE else show(formula)
