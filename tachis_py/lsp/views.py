"""What is known of a document, in the protocol's terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from lsprotocol import types
from pygls.workspace import PositionCodec

from tachis_py.lsp.documents import Document
from tachis_py.lsp.findings import Finding, Fix
from tachis_py.report import Item, ShortForm, text
from tachis_py.writing.text import Place, with_line_ends

SOURCE = "tachis"
APPLY = "tachis.apply"  # the command for a fix: a document, its version, a line and the fix's title
LONGEST_LABEL = 100
SEVERITIES = {
    "proved": types.DiagnosticSeverity.Hint,
    "refuted": types.DiagnosticSeverity.Error,
    "failed": types.DiagnosticSeverity.Error,
}

Action: TypeAlias = types.CodeAction | types.Command


@dataclass(frozen=True)
class View:
    """`codec` counts columns as the editor does. A `versioned` edit is refused once it is stale."""

    document: Document
    codec: PositionCodec
    versioned: bool

    def diagnostics(self) -> list[types.Diagnostic]:
        claims = (each for each in self.document.findings.values() if each.is_claim)
        found = [self._diagnostic(each) for each in claims]
        for problem in self.document.problems:
            line = max(1, min(problem.line, len(self.document.lines)))
            start = len(self._line(line)) - len(self._line(line).lstrip())
            place = self._range(Place(line, start), Place(line, len(self._line(line))))
            severity, message = types.DiagnosticSeverity.Error, text.printable(problem.message)
            found.append(types.Diagnostic(place, message, severity, code="error", source=SOURCE))
        return sorted(found, key=lambda each: each.range.start.line)

    def hints(self, within: types.Range) -> list[types.InlayHint]:
        return [
            types.InlayHint(
                self._position(Place(line, len(self._line(line)))),
                _label(finding.item),
                text_edits=self._edits(finding.fixes[0]) if finding.fixes else None,
                tooltip=types.MarkupContent(types.MarkupKind.Markdown, _fenced(finding.item)),
                padding_left=True,
            )
            for line, finding in self._inferred()
            if within.start.line <= line - 1 <= within.end.line
        ]

    def lenses(self) -> list[types.CodeLens]:
        return [
            types.CodeLens(self._name(line), self._command(_label(each.item), line, each.fixes))
            for line, each in self._inferred()
        ]

    def actions(self, finding: Finding) -> list[Action]:
        resolves = [self._diagnostic(finding)] if finding.is_claim else None
        kind = types.CodeActionKind.QuickFix
        return [
            types.CodeAction(fix.title, kind, resolves, edit=self.change(fix))
            if fix.edits
            else self._command(fix.title, finding.item.line, [fix])
            for fix in finding.fixes
        ]

    def change(self, fix: Fix) -> types.WorkspaceEdit:
        uri, edits = self.document.uri, self._edits(fix)
        if not self.versioned:
            return types.WorkspaceEdit(changes={uri: edits})
        document = types.OptionalVersionedTextDocumentIdentifier(uri, self.document.version)
        return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(document, [*edits])])

    def _inferred(self) -> list[tuple[int, Finding]]:
        found = sorted(self.document.findings.items())
        return [(n, f) for n, f in found if not f.is_claim and f.item.status == "proved"]

    def _diagnostic(self, finding: Finding) -> types.Diagnostic:
        """Some editors show only the first line, so that has the witness or the bound."""
        item, lines = finding.item, text.details(finding.item).splitlines() or [""]
        first = (item.message or lines[0]).partition("\n")[0]
        lines.remove(first)
        said = first.removeprefix("but").removeprefix("left")
        message = "\n".join([f"{item.status}: {' '.join(said.split())}", *lines])
        severity = SEVERITIES.get(item.status, types.DiagnosticSeverity.Warning)
        place = self._name(item.line)
        return types.Diagnostic(
            place, text.printable(message), severity, item.status, source=SOURCE
        )

    def _command(self, title: str, line: int, fixes: Sequence[Fix]) -> types.Command:
        """It applies the first of the fixes, if there is any."""
        arguments = [
            self.document.uri,
            self.document.version,
            line,
            fixes[0].title if fixes else "",
        ]
        return types.Command(title=title, command=APPLY, arguments=arguments)

    def _edits(self, fix: Fix) -> list[types.TextEdit]:
        lines = self.document.lines
        return [
            types.TextEdit(self._range(e.start, e.end), with_line_ends(e, lines)) for e in fix.edits
        ]

    def _name(self, line: int) -> types.Range:
        start, end = self.document.outlines[line].name
        return self._range(Place(line, start), Place(line, end))

    def _range(self, start: Place, end: Place) -> types.Range:
        return types.Range(self._position(start), self._position(end))

    def _position(self, place: Place) -> types.Position:
        mark = "\ufeff" * (place.line == 1 and self.document.text.startswith("\ufeff"))
        before = mark + self._line(place.line)[: place.column]
        return types.Position(place.line - 1, self.codec.client_num_units(before))

    def _line(self, line: int) -> str:
        content = "".join(self.document.lines[line - 1 : line]).rstrip("\r\n")
        return content.removeprefix("\ufeff") if line == 1 else content


def hover(item: Item, listing: str, is_markdown: bool) -> types.Hover:
    head, listing = f"{item.name}: {item.status}", text.printable(listing)
    if is_markdown:
        fence = "````" if "```" in listing else "```"
        value = f"`{head}`\n\n{_fenced(item)}\n\n{fence}python\n{listing}\n{fence}"
        return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, value))
    value = f"{head}\n{text.printable(text.details(item))}\n\n{listing}"
    return types.Hover(types.MarkupContent(types.MarkupKind.PlainText, value))


def _fenced(item: Item) -> str:
    return f"```text\n{text.printable(text.details(item))}\n```"


def _label(item: Item) -> str:
    """The bound in its short form, and when it holds. All else is in the tooltip."""
    short = item.shorter or ShortForm(item.bound or "", item.requires or "True")
    label = f"cost <= {short.bound}" + f" when {short.when}" * (short.when != "True")
    if len(label) > LONGEST_LABEL:
        label = f"{label[:LONGEST_LABEL]}…"
    has_conditions = bool(item.outside or item.provided)
    return f"{label} ({item.model}{', with conditions' * has_conditions})"
