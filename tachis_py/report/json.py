"""The report as JSON."""

import json
from dataclasses import asdict

from tachis_py.report.model import Report

SCHEMA = 1


def render(report: Report) -> str:
    return json.dumps({"schema": SCHEMA, **asdict(report)}, indent=2) + "\n"
