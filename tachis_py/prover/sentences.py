"""Cuts Coq source into sentences, to be sent to a server one at a time."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

# A bullet or a brace is a sentence by itself, with no period.
FOCUS = re.compile(r"-+|\++|\*+|\}|(?:(?:\d+|\[\s*[\w']+\s*\])\s*:\s*)?\{")
# `..` is a token of recursive notations; `...` ends a sentence.
LANDMARK = re.compile(r'\(\*|"|(?<!\.)\.(?:\.\.)?(?=\s|\Z)')
IN_COMMENT = re.compile(r'\(\*|\*\)|"')
BLANK = re.compile(r"[\s\ufeff]*")
IDENTIFIER = r"[^\W\d][\w']*"


@dataclass(frozen=True, slots=True)
class Sentence:
    """`text` is as written, from offset `start`. `code` is it without comments or strings' text."""

    text: str
    code: str
    start: int
    line: int

    @property
    def end(self) -> int:
        return self.start + len(self.text)


def split(source: str, inner: Collection[int] = ()) -> list[Sentence]:
    """Every sentence. Text that no period ends is a last sentence, which Coq will reject.

    A notation such as `x +. y` has a period that ends nothing, which only Coq can know. `inner`
    has the offset just after each such period.
    """
    sentences = []
    line, counted = 1, 0
    for start, end, code in _spans(source, inner):
        line += source.count("\n", counted, start)
        counted = start
        sentences.append(Sentence(source[start:end], " ".join(code.split()), start, line))
    return sentences


def _spans(source: str, inner: Collection[int]) -> Iterator[tuple[int, int, str]]:
    at = 0
    while (start := _skip_blanks(source, at)) < len(source):
        if focus := FOCUS.match(source, start):
            at, code = focus.end(), focus[0]
        else:
            at, code = _command(source, start)
            while at in inner and at < len(source):
                at, more = _command(source, at)
                code += more
        yield start, at, code


def _skip_blanks(source: str, at: int) -> int:
    """The first offset that is not in white space or a closed comment."""
    while True:
        blank = BLANK.match(source, at)
        assert blank is not None
        at = blank.end()
        if not source.startswith("(*", at) or (end := _comment_end(source, at)) is None:
            return at
        at = end


def _command(source: str, at: int) -> tuple[int, str]:
    code = []
    while mark := LANDMARK.search(source, at):
        code.append(source[at : mark.start()])
        if mark[0].startswith("."):
            return mark.end(), "".join(code) + mark[0]
        is_string = mark[0] == '"'
        end = _string_end(source, mark.start()) if is_string else _comment_end(source, mark.start())
        if end is None:
            return len(source), "".join(code)
        code.append('""' if is_string else " ")
        at = end
    return len(source), "".join(code) + source[at:]


def _string_end(source: str, at: int) -> int | None:
    """A doubled quote needs no care: it reads as two strings that touch."""
    closing = source.find('"', at + 1)
    return None if closing < 0 else closing + 1


def _comment_end(source: str, start: int) -> int | None:
    """Comments nest, and a string inside one hides its delimiters."""
    depth = 0
    at: int | None = start
    while at is not None and (mark := IN_COMMENT.search(source, at)):
        if mark[0] == '"':
            at = _string_end(source, mark.start())
            continue
        depth += 1 if mark[0] == "(*" else -1
        at = mark.end()
        if depth == 0:
            return at
    return None
