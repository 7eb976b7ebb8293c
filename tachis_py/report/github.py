"""The report as GitHub Actions workflow commands, which annotate the lines of a change."""

from tachis_py.report.findings import findings
from tachis_py.report.model import Report
from tachis_py.report.repository import from_root
from tachis_py.report.text import printable

IN_MESSAGE = str.maketrans({"%": "%25", "\n": "%0A"})
IN_PROPERTY = IN_MESSAGE | str.maketrans({":": "%3A", ",": "%2C"})


def render(report: Report) -> str:
    """What fails comes first, since GitHub shows only the first few annotations."""
    lines = []
    for finding in sorted(findings(report), key=lambda finding: not finding.fails):
        if finding.is_notable:
            file = printable(from_root(finding.file)).translate(IN_PROPERTY)
            place = f"file={file},line={finding.line},title={finding.title.translate(IN_PROPERTY)}"
            message = (finding.text or finding.title).translate(IN_MESSAGE)
            level = "error" if finding.fails else "warning" if finding.is_trouble else "notice"
            lines.append(f"::{level} {place}::{message}")
    lines += [f"::notice::{printable(note).translate(IN_MESSAGE)}" for note in report.notes]
    return "\n".join([*lines, report.summary, ""])
