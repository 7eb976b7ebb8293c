"""What an editor may offer to do about a verdict."""

from collections.abc import Iterator

from tachis_py.frontend import Function, Subject
from tachis_py.lsp.findings import Fix
from tachis_py.report import Item
from tachis_py.writing import claims
from tachis_py.writing.advice import concessions, suggestions
from tachis_py.writing.text import Text


def fixes(item: Item, function: Subject, text: Text, *, implied: bool) -> Iterator[Fix]:
    """`implied` is as for `claims.forms`."""
    if not function.has_spec:
        node = text.functions[item.line]
        forms = (
            claims.forms(item, function, node, implied=implied) if item.status == "proved" else []
        )
        for title, form in zip(["Add the claim", "Add the full claim"], forms, strict=False):
            edits = claims.added(text, {item.line: form})
            yield Fix(f"{title} cost={form['cost']}", tuple(edits))
        return
    outside = function.target.outside if function.target else ()
    for name, value in [*suggestions(item)] or concessions(item, outside):
        if edits := claims.changed(text, item.line, name, value):
            yield Fix(f"Use {name}={value}", tuple(edits))
    is_stated = isinstance(function, Function) and item.theorem is not None
    if is_stated and item.status in ("open", "timeout", "failed") and item.proof is None:
        yield Fix(f"Start a Coq proof of {item.name}")
