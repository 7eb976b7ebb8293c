"""The report as SARIF 2.1.0, with a result for all that is not proved, or has conditions.

It has each property that GitHub's code scanning requires, and keeps within its limits.
"""

import json
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from tachis_py.digest import digest
from tachis_py.report.findings import Finding, findings
from tachis_py.report.model import MEANINGS, Report
from tachis_py.report.repository import from_root
from tachis_py.report.text import printable

SCHEMA = "https://json.schemastore.org/sarif-2.1.0.json"
# GitHub rejects a run with more results, and a file of more than 10 MB once compressed.
MOST_RESULTS = 25_000
MOST_CHARACTERS = 8_000_000
LEVELS = ("error", "warning", "note")
DESCRIPTIONS = {str(status): meaning for status, meaning in MEANINGS.items()} | {
    "error": "An error outside any lemma or function.",
    "gone": "It was proved in the baseline, and is no longer there.",
}
ADVICE = {
    "proved": "Check that the conditions in the message hold.",
    "admitted": "Finish the proof, and end it with Qed or Defined.",
    "tainted": "Prove what the message says it rests on, or trust an axiom with --allow-axiom.",
    "failed": "Mend the error that the message quotes.",
    "blocked": "Mend what the message says it needs.",
    "timeout": "Make the proof faster, or raise --timeout.",
    "refuted": "Raise the bound, or leave out the failing inputs with requires.",
    "open": "Try a larger bound, or prove it in Coq, starting from tachis gen.",
    "unsupported": "Rewrite the construct that the message names.",
    "error": "Mend the error that the message quotes.",
    "gone": "Put it back, or save a new baseline.",
}


def render(report: Report) -> str:
    notable = [finding for finding in findings(report) if finding.is_notable]
    notes = list(report.notes)
    if len(notable) > MOST_RESULTS:
        notes.append(f"Only the {MOST_RESULTS} gravest of {len(notable)} results are given.")
        notable = sorted(notable, key=lambda finding: LEVELS.index(_level(finding)))[:MOST_RESULTS]
    run = {
        "tool": {"driver": {"name": "tachis", "rules": [*map(_rule, DESCRIPTIONS)]}},
        "invocations": [
            {
                "executionSuccessful": True,
                "toolExecutionNotifications": [
                    {"level": "note", "message": _message(printable(note))} for note in notes
                ],
            }
        ],
        "columnKind": "unicodeCodePoints",
        "results": _results(notable),
    }
    return json.dumps({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _rule(rule: str) -> dict[str, Any]:
    return {
        "id": rule,
        "shortDescription": {"text": DESCRIPTIONS[rule]},
        "fullDescription": {"text": f"{DESCRIPTIONS[rule]} {ADVICE[rule]}"},
        "help": {"text": ADVICE[rule]},
    }


def _results(notable: list[Finding]) -> list[dict[str, Any]]:
    """A fingerprint comes from a name and not a line, so an alert follows its item around."""
    path_of, lines_of = cache(from_root), cache(_lines)
    seen: Counter[str] = Counter()
    results = []
    for finding in notable:
        path = quote(path_of(finding.file), errors="surrogatepass")
        identity = digest(path, ascii(finding.name or finding.text))[:16]
        seen[identity] += 1
        line = max(1, finding.line)
        width = len("".join(lines_of(finding.file)[line - 1 : line]))
        place = {
            "artifactLocation": {"uri": f"file://{path}" if path.startswith("/") else path},
            "region": {
                "startLine": line,
                "startColumn": 1,
                "endLine": line,
                "endColumn": width + 1,
            },
        }
        text = f"{finding.title}\n{finding.text}".strip()
        results.append(
            {
                "ruleId": finding.rule,
                "level": _level(finding),
                "message": _message(text[: MOST_CHARACTERS // len(notable)]),
                "locations": [{"physicalLocation": place}],
                "partialFingerprints": {"primaryLocationLineHash": f"{identity}:{seen[identity]}"},
            }
        )
    return results


def _level(finding: Finding) -> str:
    return "error" if finding.fails else "warning" if finding.is_trouble else "note"


def _message(text: str) -> dict[str, str]:
    """In a SARIF message, `{0}` is a placeholder and `[text](target)` is a link."""
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "] (")}


def _lines(file: str) -> list[str]:
    """There are none if the report was saved on another machine."""
    try:
        return (
            Path(file).read_text("utf-8-sig", "replace").split("\n") if Path(file).is_file() else []
        )
    except (OSError, ValueError):
        return []
