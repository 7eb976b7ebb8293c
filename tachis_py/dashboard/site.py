"""The pages of a site: an overview, a graph, and one for each function and each Coq file."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tachis_py import locations
from tachis_py.dashboard import graph, listings
from tachis_py.dashboard.mathematics import mathematics
from tachis_py.dashboard.studies import Catalogue
from tachis_py.digest import digest
from tachis_py.progress import Progress
from tachis_py.report import Item, Report, Status
from tachis_py.report.model import MEANINGS, STATUSES, count
from tachis_py.report.text import conditions, printable, sides
from tachis_py.templating import templates

ASSETS = ("style.css", "filter.js")
# Status is never shown by colour alone.
MARKS = dict(zip(STATUSES, "✓?!✗⊘◷≠○–", strict=True))


@dataclass(frozen=True)
class Group:
    """The items of one file."""

    file: str
    items: list[Item]

    @property
    def counts(self) -> list[tuple[Status, int]]:
        return list(count(self.items).items())

    @property
    def page(self) -> str | None:
        return page_of(self.items[0]) if self.items[0].kind == "lemma" else None


def page_of(item: Item) -> str:
    """Safe as a file's name, and the same from run to run."""
    parts = [item.file] if item.kind == "lemma" else [item.file, item.name, str(item.line)]
    words = re.findall(r"[A-Za-z0-9]+", " ".join([item.file.rpartition("/")[2], *parts[1:2]]))
    return f"{'-'.join(words)[:80]}-{digest(*parts)[:8]}.html"


def anchor(item: Item) -> str:
    return f"lemma-{digest(item.name)[:10]}"


def link(item: Item) -> str:
    return f"{page_of(item)}#{anchor(item)}" if item.kind == "lemma" else page_of(item)


def pages(
    report: Report, *, simulate: bool, progress: Progress, catalogues: Sequence[Catalogue] = ()
) -> dict[str, str]:
    """The text of each file, by its name."""
    by_file = defaultdict(list)
    for item in report.items:
        by_file[item.file, item.kind].append(item)
    groups = [Group(file, items) for (file, _), items in by_file.items()]
    trees = graph.trees(report.items)
    shared = {
        "report": report,
        "marks": MARKS,
        "meanings": MEANINGS,
        "conditions": conditions,
        "sides": sides,
        "link": link,
        "anchor": anchor,
        "mathematics": mathematics,
        "coq": listings.coq,
        "named": {item.name: item for item in report.items},
        "placed": {(item.file, item.name): item for item in report.items},
        "tree_of": {tree.nodes[0].name: (number, tree) for number, tree in enumerate(trees, 1)},
    }

    def render(template: str, **own: Any) -> str:
        return printable(templates().get_template(f"html/{template}").render(shared, **own))

    site = {name: (locations.TEMPLATES / "html" / name).read_text("utf-8") for name in ASSETS}
    site["index.html"] = render("index.html", groups=groups, catalogues=catalogues)
    site["graph.html"] = render("graph.html", trees=trees)
    for done, group in enumerate(groups):
        progress("Writing pages", done, len(groups))
        if group.page:
            site[group.page] = render(
                "file.html", group=group, source=listings.coq_file(group.file)
            )
            continue
        for item in group.items:
            site[page_of(item)] = render(
                "function.html",
                item=item,
                python=listings.python_function(item),
                generated=listings.generated_coq(item),
                proof=listings.coq_file(item.proof or ""),
                plot=_plot(item) if simulate and (item.bound or item.lower) else None,
            )
    return site


def _plot(item: Item) -> object:
    from tachis_py.dashboard.plot import measure

    return measure(item)
