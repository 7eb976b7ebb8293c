"""The report as SARIF 2.1.0, with a result for all that is not proved, or has conditions."""

import json
from typing import Any
from urllib.parse import quote

from tachis_py.report.findings import Finding, findings
from tachis_py.report.model import MEANINGS, Report

RULES = {str(status): meaning for status, meaning in MEANINGS.items()} | {
    "error": "An error outside any lemma or function.",
    "gone": "It was proved in the baseline, and is no longer there.",
}


def render(report: Report) -> str:
    rules = [{"id": rule, "shortDescription": {"text": text}} for rule, text in RULES.items()]
    results = [_result(finding) for finding in findings(report) if finding.is_notable]
    run = {"tool": {"driver": {"name": "tachis", "rules": rules}}, "results": results}
    return json.dumps({"version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _result(finding: Finding) -> dict[str, Any]:
    path = quote(finding.file, errors="surrogatepass")
    uri = f"file://{path}" if path.startswith("/") else path
    place = {"artifactLocation": {"uri": uri}, "region": {"startLine": max(1, finding.line)}}
    text = f"{finding.title}\n{finding.text}".strip()
    # In a SARIF message, `{0}` is a placeholder and `[text](target)` is a link.
    text = text.replace("{", "{{").replace("}", "}}").replace("](", "] (")
    return {
        "ruleId": finding.rule,
        "level": "error" if finding.fails else "warning" if finding.is_trouble else "note",
        "message": {"text": text},
        "locations": [{"physicalLocation": place}],
    }
