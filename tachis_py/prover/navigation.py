"""Carries out a file's `Reset`, `Back`, `Undo`, `Restart` and `Abort All` on its text.

After `Reset`, a name may be stated again, and a question about it is then not about its first
statement. So Coq is given only the sentences that remain, and what is listed is what it checked.
"""

import re
from collections.abc import Sequence

from tachis_py.prover.outline import (
    ALWAYS_LISTED,
    COMMAND,
    DEFINITIONS,
    MODIFIER,
    Outline,
    outline,
    without_modifiers,
)
from tachis_py.prover.sentences import IDENTIFIER, Sentence

MENTION = re.compile(r"\b(?:Reset|Back|Undo|Restart|Abort)\b")
# Coq goes back even under `Fail` or `Succeed`.
NAVIGATION = re.compile(
    rf"(?:(?:{MODIFIER}|Fail|Succeed) ?)*"
    rf"(Reset(?= \w)|Back(?: ?To)?|Undo(?: To)?|Restart|Abort All)\b ?({IDENTIFIER}|\d\w*)? ?\."
)
TYPES = {"Inductive", "CoInductive", "Variant", "Record", "Structure", "Class"}
DECLARING = ALWAYS_LISTED | DEFINITIONS | TYPES | {"Module", "Section", "Scheme", "Ltac"}
ASSUMING = re.compile(r"(?:Axiom|Conjecture|Parameter|Variable)s?|Hypothes[ie]s")
# `Undo` counts tactics, and these are the other things that a proof may hold.
NOT_A_TACTIC = re.compile(
    r"(?:\S+ ?: ?)?(?:Show|Check|Print|Search\w*|About|Locate|Compute|Eval|Test|Set|Unset|Hint"
    r"|Opaque|Transparent|Ltac|Open|Close|Require|Import|Arguments|Notation|Definition)\b"
)


def straightened(source: str) -> str:
    """The text with these commands, and all that they take back, left blank. Lines stay put."""
    while MENTION.search(source):
        found = outline(source)
        moves = ((at, NAVIGATION.fullmatch(s.code)) for at, s in enumerate(found.sentences))
        at, move = next(((at, move) for at, move in moves if move), (0, None))
        if move is None:
            break
        start = found.sentences[_first_undone(found, at, move[1], move[2] or "")].start
        end = found.sentences[at].end
        source = source[:start] + re.sub(r"[^\n]", " ", source[start:end]) + source[end:]
    return source


def _first_undone(found: Outline, at: int, command: str, argument: str) -> int:
    """The command itself, if it has nothing to go back to. The file as written then fails."""
    count = int(argument) if argument.isdecimal() and len(argument) < 9 else 1
    if command == "Reset":
        return 0 if argument == "Initial" else _declaration(found.sentences[:at], argument)
    if command.startswith("Back"):
        return max(0, at - count)
    proof = next((p for p in found.proofs if p.first < at <= p.last), None)
    if proof is None:
        return at
    body = range(proof.first + 1, at)
    if command == "Undo":
        tactics = [n for n in body if not NOT_A_TACTIC.match(without_modifiers(found.sentences[n]))]
        return [*tactics, at][max(0, len(tactics) - count)]
    return proof.first if command == "Abort All" else min(at, proof.first + max(1, count))


def _declaration(sentences: Sequence[Sentence], name: str) -> int:
    """The last sentence that declares a name, or else the one after them all."""
    for at in reversed(range(len(sentences))):
        code = without_modifiers(sentences[at])
        if (command := COMMAND.match(code)) is None:
            continue
        names = {command[2], *re.findall(rf"\bwith ({IDENTIFIER})", code)}
        if command[1] in TYPES:
            names.update(re.findall(rf"(?::=|[|{{;]) ?({IDENTIFIER})", code))
        elif ASSUMING.fullmatch(command[1]):
            names.update(re.findall(IDENTIFIER, re.sub(r":[^()]*", "", code)))
        elif command[1] not in DECLARING:
            continue
        if name in names:
            return at
    return len(sentences)
