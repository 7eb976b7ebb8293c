"""Asks Coq what constants rest on."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from tachis_py.prover.backends.server import Rejected
from tachis_py.prover.session import Session

ALLOWED_AXIOMS = frozenset(
    {
        "Coq.Reals.ClassicalDedekindReals.sig_forall_dec",
        "Coq.Reals.ClassicalDedekindReals.sig_not_dec",
        "Coq.Logic.FunctionalExtensionality.functional_extensionality_dep",
        "Coq.Logic.Classical_Prop.classic",
    }
)
# `Print Assumptions` lists these among the axioms, but they are operations of the kernel.
PRIMITIVES = frozenset(
    f"Coq.{module}.{name}"
    for module, names in {
        "Numbers.Cyclic.Int63.PrimInt63": "int lsl lsr land lor lxor asr add sub mul mulc div mod "
        "divs mods eqb ltb leb ltsb lesb addc addcarryc subc subcarryc diveucl diveucl_21 "
        "addmuldiv compare compares head0 tail0",
        "Floats.PrimFloat": "float classify abs sqrt opp eqb ltb leb compare Leibniz.eqb mul add "
        "sub div of_uint63 normfr_mantissa frshiftexp ldshiftexp next_up next_down",
        "Array.PArray": "array make get default set length copy max_length",
        "Array.PrimArray": "array make get default set length copy max_length",
        "Strings.PrimString": "string max_length make length get sub cat compare",
    }.items()
    for name in names.split()
)
AXIOM = "is an axiom"
IMPREDICATIVE = "Set is impredicative"
REWRITE_RULES = "Rewrite rules are allowed"

# A file can change each of these for whoever loads it. Without notations, Coq prints four times
# faster, and prints no string in which a line could hide.
SETTINGS = (
    *("Set Guard Checking.", "Set Universe Checking.", "Unset Universe Polymorphism."),
    *('Set Warnings "-all".', "Unset Default Timeout.", "Unset Program Mode."),
    *("Set Printing All.", "Unset Printing Depth.", "Set Short Module Printing."),
)
HEADINGS = (
    "Transparent constants:",
    "Section Variables:",
    "Axioms:",
    "Opaque constants:",
    "Theory:",
)
LOCATED = re.compile(r"(?:Constant|Inductive) (\S+)(?: \((?:shorter [^)]*\) \()?alias of (\S+)\))?")
FIELD = re.compile(r"\b(?:Definition|Parameter) (\S+)")
LISTED = re.compile(r"^([\w'.]+):", re.M)
PROBE = "tachis_audit_probe"
TERMS_AT_ONCE = 200


@dataclass(frozen=True)
class Evidence:
    """`assumptions` maps a full name to what is wrong with it, such as `is an axiom`.

    `constants` is all that was reached, as Coq prints it; `Auditor.full_name` spells one out.
    """

    assumptions: dict[str, str]
    constants: list[str]


class Auditor:
    """Queries a session that has loaded what is to be audited. It changes the session's options."""

    def __init__(self, session: Session, allowed: Collection[str]) -> None:
        self.session = session
        self.allowed = set(map(standard_name, allowed))
        self.located: dict[str, str | None] = {}
        self.namespaces: dict[str, set[str]] = {}
        for setting in SETTINGS:
            session.run(setting)
        session.run(f"Axiom {PROBE} : Prop.")

    def examine(self, terms: Sequence[str], *, constants: bool = False) -> Evidence:
        """What the terms and their types rest on, together. Raises `Rejected` if Coq cannot say.

        `Print Assumptions` skips a lemma's statement, but not the type of a `let`. It must also
        report the axiom planted among the terms, so an answer that was misread is never clean.
        """
        with self.session.scratch():
            parts = [PROBE]
            for start in range(0, len(terms), TERMS_AT_ONCE):
                parts.append(f"{PROBE}_{start}")
                self._bind(parts[-1], [*terms[start : start + TERMS_AT_ONCE], parts[-2]])
            command = "All Dependencies" if constants else "Assumptions"
            sections = _sections(self.session.run(f"Print {command} {parts[-1]}."))
        found = dict(_assumptions(sections.get("Axioms:", [])))
        if found.pop(PROBE, None) != AXIOM:
            raise Rejected("its list of assumptions was incomplete")
        found = {self.full_name(name) or name: why for name, why in found.items()}
        offending = {n: why for n, why in found.items() if why != AXIOM or not self._allows(n)}
        # Impredicative Set is sound by itself, but not together with the classical axioms.
        classical = not ALLOWED_AXIOMS.isdisjoint(map(standard_name, found))
        if IMPREDICATIVE in sections.get("Theory:", []) and classical:
            offending["-impredicative-set"] = "is unsound with classical axioms"
        if any(entry.startswith(REWRITE_RULES) for entry in sections.get("Theory:", [])):
            offending["-allow-rewrite-rules"] = "can make the kernel accept anything"
        reached = [entry for heading in HEADINGS[:4] for entry in sections.get(heading, [])]
        names = (name for entry in reached if (name := entry.partition(" ")[0]))
        return Evidence(offending, [name for name in names if not name.startswith(PROBE)])

    def full_name(self, printed: str) -> str | None:
        """None for what has no name here, as in a sealed module; Coq prints those in full."""
        if printed not in self.located:
            try:
                answer = LOCATED.match(self._locate(printed))
            except Rejected:
                answer = self._among_namesakes(printed)
            self.located[printed] = answer and (answer[2] or answer[1])
        return self.located[printed]

    def within(self, module: str, printed: Iterable[str]) -> list[str]:
        """The full names of those of these constants that are anywhere in a module."""
        if module not in self.namespaces:
            self.namespaces[module] = set(map(last_part, self.constants_under(module)))
        words, prefix = self.namespaces[module], f"{module}."
        likely = (n for n in printed if last_part(n) in words or n.startswith(prefix))
        return [full for n in likely if (full := self.full_name(n) or n).startswith(prefix)]

    def constants_under(self, prefix: str) -> list[str]:
        """The full name of every loaded constant that starts with this prefix."""
        _, _, listing = self.session.run(f"Print Namespace {prefix}.").partition("\n")
        return [f"{prefix}.{name}" for name in LISTED.findall(listing)]

    def fields(self, module: str) -> list[str]:
        """The constants of a module that has ended, in order, without those of inner modules."""
        return FIELD.findall(" ".join(self.session.run(f"Print Module {module}.").split()))

    @cached_property
    def libraries(self) -> list[str]:
        return self.session.run("Print Libraries.").partition(":")[2].split()

    def _allows(self, name: str) -> bool:
        return standard_name(name) in self.allowed

    def _locate(self, name: str) -> str:
        return " ".join(self.session.run(f"Locate Term {name}.").split())

    def _among_namesakes(self, printed: str) -> re.Match[str] | None:
        """Coq prints names that it cannot read: those in a file `Prop.v` start with a keyword.

        Some primitives, such as `land`, are keywords themselves.
        """
        for name in (last_part(printed), f"PrimInt63.{last_part(printed)}"):
            with suppress(Rejected):
                entries = re.split(r" (?=Constant |Inductive )", self._locate(name))
                return next((LOCATED.match(e) for e in entries if f" is {printed})" in e), None)
        return None

    def _bind(self, name: str, terms: Sequence[str]) -> None:
        lets = "".join(f"let _ := {term} in " for term in terms)
        self.session.run(f"Definition {name} := {lets}Prop.")


def standard_name(name: str) -> str:
    """Rocq has `Stdlib` and `Corelib` where Coq has `Coq`."""
    return re.sub(r"^(?:Stdlib|Corelib)\.", "Coq.", name)


def last_part(name: str) -> str:
    return name.rpartition(".")[2]


def _sections(printed: str) -> dict[str, list[str]]:
    """The entries under each heading, each on one line. An entry starts at the margin."""
    sections: dict[str, list[list[str]]] = {}
    entries: list[list[str]] = []
    for line in printed.splitlines():
        if line.rstrip() in HEADINGS:
            entries = sections.setdefault(line.rstrip(), [])
        elif entries and (not line or line[0] in " :" or entries[-1][-1] in (":", "prove")):
            entries[-1] += line.split()
        elif line.strip():
            entries.append(line.split())
    return {heading: [" ".join(words) for words in found] for heading, found in sections.items()}


def _assumptions(entries: list[str]) -> Iterator[tuple[str, str]]:
    """Axioms first, so that a check switched off in an axiom's own type is what remains of it."""
    named = [entry.partition(" ") for entry in entries if not entry.startswith("used in ")]
    yield from ((name, AXIOM) for name, _, rest in named if not rest.startswith(("is ", "relies ")))
    for name, _, rest in named:
        if rest.startswith(("is ", "relies ")):
            yield name, rest.partition(".")[0]


def switches_checks_off(text: bytes) -> bool:
    """True of every text that does, and of a few that only speak of it."""
    if b"Checking" in text and re.search(rb"\b(Guard|Positivity|Universe)\b", text):
        return True
    return b"bypass_check" in text or b"-type-in-type" in text
