"""The report as Markdown, for a job summary or a comment."""

import re
from collections.abc import Iterator

from tachis_py.report.findings import Finding, findings
from tachis_py.report.model import Report
from tachis_py.report.text import conditions, printable, sides

# A job summary may have a mebibyte, and nobody reads further than this.
MOST_ROWS = 200
MOST_CHARACTERS = 2000


def render(report: Report) -> str:
    found = findings(report)
    lines = [f"## Tachis: {report.summary}", ""]
    for note in report.notes:
        lines += [_code(note), ""]
    notable = sorted((f for f in found if f.is_trouble), key=lambda finding: not finding.fails)
    for finding in notable[:MOST_ROWS]:
        lines += _section(finding)
    if len(notable) > MOST_ROWS:
        lines += [f"{len(notable) - MOST_ROWS} more are not shown.", ""]
    proved = [item for item in report.items if item.status == "proved" and item.bound]
    if proved:
        lines += [
            "### Proved bounds",
            "",
            "| Function | Model | Expected cost at most | Requires |",
        ]
        lines.append("| --- | --- | --- | --- |")
        for item in proved[:MOST_ROWS]:
            short = item.shorter
            claim = (short.bound, short.when) if short else (item.bound, item.requires)
            cells = (_code(text or "") for text in (item.name, item.model, *claim))
            lines.append("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |")
        if len(proved) > MOST_ROWS:
            lines += ["", f"{len(proved) - MOST_ROWS} more are not shown."]
    if more := [item for item in report.items if item.lower or any(sides(item))][:MOST_ROWS]:
        lines += ["", "### Lower bounds, tails and termination", ""]
        for item in more:
            exact = [("cost ==", item.lower or "")] * item.is_exact
            rows = [*exact, *sides(item)]
            if item.status != "proved":  # It is in neither of the other sections.
                rows += [("requires", item.requires or "")] * bool(item.requires)
                rows += conditions(item)
            facts = "; ".join(f"{label} {_code(text)}" for label, text in rows)
            lines.append(f"- {_code(item.name)}: {facts}")
    if conditional := [item for item in proved[:MOST_ROWS] if item.is_conditional]:
        lines += ["", "### What these bounds rest on", ""]
        for item in conditional:
            lines.append(f"- {_code(item.name)}")
            lines += (f"  - {label} {_code(text)}" for label, text in conditions(item))
    return "\n".join(lines).rstrip() + "\n"


def _section(finding: Finding) -> Iterator[str]:
    status = f"**{finding.rule}**" if finding.fails else f"{finding.rule} (as in the baseline)"
    yield " ".join(
        ["-", status, _code(finding.name), "at", _code(f"{finding.file}:{finding.line}")]
    )
    if text := finding.text[:MOST_CHARACTERS]:
        fence = _fence(text, 3)
        yield from (f"  {line}" for line in [f"{fence}text", *text.split("\n"), fence])
    yield ""


def _code(text: str) -> str:
    """A code span, the one place in a line where nothing is markup."""
    text = printable(text).replace("\n", "\\n")
    return f"{_fence(text, 1)} {text} {_fence(text, 1)}" if text else ""


def _fence(text: str, least: int) -> str:
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])
