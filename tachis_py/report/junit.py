"""The report as JUnit XML: a suite for each file, and a case for each item."""

from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from tachis_py.report.findings import Finding, findings
from tachis_py.report.model import Report
from tachis_py.report.text import printable

COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


def render(report: Report) -> str:
    by_file = defaultdict(list)
    for finding in findings(report):
        by_file[printable(finding.file)].append(finding)
    root = Element("testsuites", name="tachis")
    for file, found in sorted(by_file.items()):
        SubElement(root, "testsuite", name=file).extend(_case(file, finding) for finding in found)
    for element in (root, *root):
        for attribute, tag in COUNTED.items():
            element.set(attribute, str(len(list(element.iter(tag)))))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _case(file: str, finding: Finding) -> Element:
    name = printable(finding.name) or f"line {finding.line}"
    case = Element("testcase", classname=file, name=name, file=file, line=str(finding.line))
    case.set("time", f"{finding.item.seconds if finding.item else 0:.3f}")
    if finding.is_trouble:
        tag = "skipped" if not finding.fails else "error" if finding.rule == "error" else "failure"
        SubElement(case, tag, message=finding.rule).text = finding.text
    elif finding.text:
        SubElement(case, "system-out").text = finding.text
    return case
