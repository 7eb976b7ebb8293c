"""Coq's own server, through its XML protocol (`dev/doc/xml-protocol.md` in Coq's sources)."""

import re
from html import escape
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from tachis_py.prover.backends.server import Died, Pipes, Rejected, Server, Setup

# Anything else in the stream is stray output, from Coq or from a plugin.
NOTICE = re.compile(r'<message><message_level val="notice"/>.*?</message>', re.S)
NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
SYNCHRONOUS = (
    *("-async-proofs", "off"),
    *("-async-proofs-tactic-error-resilience", "off"),
    *("-async-proofs-command-error-resilience", "off"),
)


class CoqIdeTop(Server):
    def __init__(self, program: Path, setup: Setup) -> None:
        channel = ["-main-channel", "stdfds", "-q", "-topfile", str(setup.file)]
        self.pipes = Pipes([program, *channel, *setup.flags.arguments, *SYNCHRONOUS], setup)
        self.states: list[str] = []

    def begin(self, deadline: float) -> None:
        self.states = [_state(self._call("Init", '<option val="none"/>', deadline)[0])]

    def execute(self, sentence: str, deadline: float) -> list[str]:
        text = _pair(f"<string>{escape(sentence, quote=False)}</string>", "<int>-1</int>")
        after = _pair(f'<state_id val="{self.states[-1]}"/>', '<bool val="false"/>')
        place = _pair("<int>1</int>", "<int>0</int>")
        try:
            argument = _pair(_pair(_pair(text, after), "<int>0</int>"), place)
            added, early = self._call("Add", argument, deadline)
            # Add only parses. Asking for the status runs what was added.
            _, notices = self._call("Status", '<bool val="false"/>', deadline)
        except Rejected:
            self.undo(0, deadline)
            raise
        self.states.append(_state(added))
        return early + notices

    def undo(self, count: int, deadline: float) -> None:
        del self.states[len(self.states) - count :]
        try:
            self._call("Edit_at", f'<state_id val="{self.states[-1]}"/>', deadline)
        except Rejected as error:
            raise Died(f"coqidetop could not go back: {error}") from error

    def close(self) -> None:
        self.pipes.close()

    def _call(self, name: str, argument: str, deadline: float) -> tuple[Element, list[str]]:
        self.pipes.write(f'<call val="{name}">{argument}</call>\n'.encode(errors="replace"))
        stream = self.pipes.read_through(b"</value>", deadline).decode(errors="replace")
        before, opening, rest = stream.rpartition("<value ")
        value = _parse(opening + rest)
        if value.get("val") != "good":
            raise Rejected(_text(value))
        return value, [_text(_parse(notice)) for notice in NOTICE.findall(before)]


def _pair(first: str, second: str) -> str:
    return f"<pair>{first}{second}</pair>"


def _parse(xml: str) -> Element:
    try:
        return ElementTree.fromstring(NOT_XML.sub("\ufffd", xml).replace("&nbsp;", " "))
    except ElementTree.ParseError as error:
        raise Died(f"coqidetop broke its protocol: {xml[:200]!r}") from error


def _state(value: Element) -> str:
    state = value.find(".//state_id")
    if state is None:
        raise Died("coqidetop broke its protocol: an answer has no state")
    return state.get("val", "")


def _text(element: Element) -> str:
    return "".join(text for rich in element.iter("richpp") for text in rich.itertext()).strip()
