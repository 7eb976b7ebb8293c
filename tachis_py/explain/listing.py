"""A function's source with the search's notes among its lines, and what their words mean."""

import ast
import re
from collections.abc import Iterator

from tachis_py.explain.notes import Notes, notes_on
from tachis_py.frontend import Subject, Unsupported
from tachis_py.options import Options
from tachis_py.writing.text import Text, first_line

# What to say below the listing, if its notes match.
LEGEND = {
    r"# invariant": "invariant: what holds before each round of the loop, and after the last",
    r"# remaining": "remaining: at most the expected cost from that moment on",
    r"# loop costs": "loop costs: at most the expected cost from that moment until the loop ends",
    r"# and also": "and also: another bound on the same cost",
    r"# each call": "each call: what holds whenever the function is called",
    r"# call costs": "call costs: at most the expected cost of one call, callees included",
    r"\bold\(": "old(x): what x was at the start",
    r"\w@\w": "x@f: the variable x of the function f",
    r"\bindex\b": "index: how far the `for` has counted",
    r"\bindex_\d": "index_7: how far the `for` on line 7 has counted",
    r"\bmost_len\(": "most_len(x): a size that x does not exceed",
    r"\b_\d": "_1: a number that has no name in the source",
}


def listing(function: Subject, text: Text, options: Options, *, numbered: bool = True) -> str:
    """The function, and then each other one in its file that has a loop of its run."""
    if isinstance(function, Unsupported) and not function.target:
        notes = Notes(functions={function.line: text.functions[function.line]})
    else:
        notes = notes_on(function, text, options)
    shown, blocks = set[int](), []
    for node in notes.functions.values():
        lines = range(first_line(node), (node.end_lineno or node.lineno) + 1)
        if node.lineno not in shown:
            shown.update(lines)
            blocks.append("\n".join(_lines(text, lines, notes, numbered)))
    said = "\n".join(f"# {a} {b}" for line in shown for a, b in notes.above.get(line, ()))
    legend = [f"# {meaning}" for word, meaning in LEGEND.items() if re.search(word, said)]
    return "\n\n".join(filter(None, [*blocks, "\n".join(legend)]))


def _lines(text: Text, lines: range, notes: Notes, numbered: bool) -> Iterator[str]:
    """A docstring is cut to its first line."""
    outer = text.margin(lines[0])
    nodes = (node for node in text.functions.values() if ast.get_docstring(node) is not None)
    docstrings = [range(n.body[0].lineno + 1, (n.body[0].end_lineno or 0) + 1) for n in nodes]
    for line in (line for line in lines if not any(line in rest for rest in docstrings)):
        margin = text.margin(line).removeprefix(outer)
        remarks = (f"{margin}# {label:<11}{said}" for label, said in notes.above.get(line, ()))
        source = text.lines[line - 1].removeprefix(outer).rstrip()
        if any(line + 1 in rest for rest in docstrings):
            source += " ..." + ("'''" if source.lstrip(" \trRuU").startswith("'") else '"""')
        for number, content in [*(("", remark) for remark in remarks), (str(line), source)]:
            yield (f"{number:>4}  " * numbered + content.expandtabs(4)).rstrip()
