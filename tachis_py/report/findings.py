"""A report as one list of things at places, which is what the CI formats have in common."""

from collections import defaultdict
from dataclasses import dataclass

from tachis_py.report.model import Item, Report
from tachis_py.report.text import details, printable


@dataclass(frozen=True)
class Finding:
    """An item, an error outside any, or an item of the baseline that has gone.

    `rule` is the item's status, `error` or `gone`. The run fails if any finding `fails`.
    """

    file: str
    line: int
    name: str
    rule: str
    text: str
    fails: bool
    item: Item | None = None

    @property
    def is_trouble(self) -> bool:
        return self.fails or self.rule != "proved"

    @property
    def is_notable(self) -> bool:
        """A theorem with conditions is no trouble, but no format may pass over them."""
        return self.is_trouble or (self.item is not None and self.item.is_conditional)

    @property
    def title(self) -> str:
        return printable(f"{self.name}: {self.rule}" if self.name else self.rule)


def findings(report: Report) -> list[Finding]:
    worse = defaultdict(list)
    for change in report.changes or []:
        if change.worse:
            worse[change.file, change.line, change.name].append(change.message)
    strict = report.changes is None
    found = []
    for item in report.items:
        reasons = worse.pop((item.file, item.line, item.name), [])
        text = printable("\n".join(filter(None, [*reasons, details(item)])))
        fails = item.status != "proved" if strict else bool(reasons)
        found.append(Finding(item.file, item.line, item.name, item.status, text, fails, item))
    for error in report.errors:
        fails = strict or error.bad_input or (error.file, error.line, "") in worse
        found.append(Finding(error.file, error.line, "", "error", printable(error.message), fails))
    for (file, line, name), reasons in worse.items():
        if name:
            found.append(Finding(file, line, name, "gone", printable("\n".join(reasons)), True))
    return found
