"""Finds where a Coq file states and proves things.

This reads text, so it only says what to ask Coq about. No verdict comes from it.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from tachis_py.prover.sentences import IDENTIFIER, Sentence, split

THEOREMS = {"Theorem", "Lemma", "Fact", "Remark", "Corollary", "Proposition", "Property", "Goal"}
ALWAYS_LISTED = THEOREMS | {"Example", "Instance"}
DEFINITIONS = {"Definition", "Fixpoint", "CoFixpoint", "Coercion", "Canonical", "Function"}
DEFINITIONS |= {"Equations", "Derive", "Add", "Let"}
MAY_BE_PROGRAMS = {"Definition", "Fixpoint", "CoFixpoint", "Equations"}
ENDINGS = {"Qed", "Defined", "Admitted", "Save", "Abort"}

MODIFIER = (
    r'#\[.*?\]|Timeout \d\w*|AllocLimit \d\w* ?[kM]w|(?:Redirect|Profile) ?(?:"")+|(?:Time|Profile'
    r"|Instructions|Local|Global|Program|Polymorphic|Monomorphic|(?:Non)?Cumulative|Private)\b"
)
MODIFIERS = re.compile(rf"(?:(?:{MODIFIER}) ?)*")
COMMAND = re.compile(rf"({IDENTIFIER})\?? ?(?:Structure |Type |Import |Export )?({IDENTIFIER})?")
TOKEN = re.compile(rf":=|[()\[\]{{}}]|{IDENTIFIER}")
OBLIGATION = re.compile(rf"(?:(?:Next|Final) Obligation|Obligation \d+)(?: of ({IDENTIFIER}))?")
NAMED_BY_AS = re.compile(rf"\b[Aa]s ({IDENTIFIER}) ?\.$")
CONSTRAINT = re.compile(r"\bwith (?:Definition|Module) [\w.']+ ?:=")
BY_TERM = re.compile(r"Proof\b(?! ?\.| (?:using|with|Mode)\b)")


@dataclass(eq=False)
class Scope:
    """A section or a module. Once one that `hides` has ended, Coq cannot reach what is in it."""

    name: str
    kind: str
    hides: bool = False
    end: int | None = None


@dataclass(eq=False)
class Lemma:
    """A theorem, an instance or a definition by proof, stated by sentence number `at`.

    Coq chooses the name of one that has none. One that is `mutual` follows a `with`. One that
    is `tentative` has no proof script, and is of interest only if an obligation was admitted.
    """

    name: str | None
    keyword: str
    at: int
    scopes: tuple[Scope, ...]
    mutual: bool = False
    tentative: bool = False
    proofs: list["Proof"] = field(default_factory=list)

    @property
    def modules(self) -> tuple[str, ...]:
        return tuple(scope.name for scope in self.scopes if scope.kind != "Section")

    @property
    def hidden_by(self) -> Scope | None:
        return next((scope for scope in reversed(self.scopes) if scope.hides), None)

    @property
    def is_section_local(self) -> bool:
        """Such a one has no name once its section has ended."""
        return self.keyword == "Let" and any(scope.kind == "Section" for scope in self.scopes)

    @property
    def last(self) -> int:
        return max((proof.last for proof in self.proofs), default=self.at)


@dataclass(eq=False)
class Proof:
    """Sentences `first`, which opens it, to `last`. `ending` is None if nothing closes it."""

    first: int
    last: int
    in_section: bool
    ending: str | None = None


@dataclass
class Outline:
    """`proofs` leaves out the nested ones. `unclosed` are the scopes that have no `End`.

    A file `copies_terms` if it applies a functor, or includes or loads what might. `inner` is
    as in `split`. `admissions` are the sentences that admit something other than one of `lemmas`.
    """

    source: str
    sentences: list[Sentence]
    lemmas: list[Lemma]
    proofs: list[Proof]
    unclosed: list[Scope]
    copies_terms: bool
    inner: frozenset[int]
    admissions: list[int]

    def joined(self, inner: Iterable[int]) -> "Outline":
        """The outline once more periods are known to end no sentence."""
        known = self.inner.union(inner)
        return self if known == self.inner else outline(self.source, known)

    def steps(self) -> Iterator[range]:
        """The sentences in order, those of one proof together."""
        last = {proof.first: proof.last for proof in self.proofs}
        at = 0
        while at < len(self.sentences):
            yield (step := range(at, last.get(at, at) + 1))
            at = step.stop


def outline(source: str, inner: frozenset[int] = frozenset()) -> Outline:
    sentences = split(source, inner)
    reader = _Reader()
    for at, sentence in enumerate(sentences):
        reader.read(at, sentence)
    reader.give_up_open_proofs(len(sentences))
    outermost: list[Proof] = []
    for proof in sorted(reader.proofs, key=lambda proof: proof.first):
        if not outermost or proof.first > outermost[-1].last:
            outermost.append(proof)
    lemmas = [lemma for lemma in reader.declared if _is_listed(lemma)]
    explained = {proof.last for lemma in lemmas for proof in lemma.proofs}
    admissions = sorted(set(reader.admissions) - explained)
    return Outline(
        source, sentences, lemmas, outermost, reader.scopes, reader.copies_terms, inner, admissions
    )


def without_modifiers(sentence: Sentence) -> str:
    modifiers = MODIFIERS.match(sentence.code)
    assert modifiers is not None
    return sentence.code[modifiers.end() :]


def _is_listed(lemma: Lemma) -> bool:
    if any(proof.ending == "Abort" for proof in lemma.proofs if proof.first == lemma.at):
        return False
    if lemma.is_section_local:
        return any(proof.ending == "Admitted" for proof in lemma.proofs)
    return lemma.keyword in ALWAYS_LISTED or bool(lemma.name and (lemma.proofs or lemma.tentative))


class _Reader:
    def __init__(self) -> None:
        self.scopes: list[Scope] = []
        self.declared: list[Lemma] = []
        self.proofs: list[Proof] = []
        self.copies_terms = False
        self.open: list[tuple[int, list[Lemma]]] = []
        self.latest: list[Lemma] = []
        # Whether a proof may follow the latest declaration's body, as `#[refine]` allows.
        self.has_holes = False
        self.programs: list[Lemma] = []
        self.admissions: list[int] = []
        # Sentences that cannot be part of a proof, unless it holds a nested one.
        self.landmarks: list[int] = []

    def read(self, at: int, sentence: Sentence) -> None:
        code = without_modifiers(sentence)
        command = COMMAND.match(code)
        if command is None:
            return
        keyword, name = command.groups()
        if keyword in ENDINGS or BY_TERM.match(code):
            self._close(at, keyword, name)
        elif (keyword, name) == ("Admit", "Obligations"):
            self._doubt_programs(at)
        elif obligation := OBLIGATION.match(code):
            named = [
                lemma for lemma in self.declared if obligation[1] and lemma.name == obligation[1]
            ]
            self.landmarks.append(at)
            self.open.append((at, named[-1:] or self._current_program()))
        elif keyword in ALWAYS_LISTED or keyword in DEFINITIONS:
            self._declare(at, keyword, name, code, sentence.code.removesuffix(code))
        elif keyword in ("Section", "Module") and name:
            self.give_up_open_proofs(at)
            self._enter(keyword, name, code, code[command.end() :])
        elif keyword == "End" and self.scopes:
            self.give_up_open_proofs(at)
            self.scopes.pop().end = at
        elif keyword in ("Include", "Load"):
            self.copies_terms = True

    def give_up_open_proofs(self, at: int) -> None:
        for first, owners in self.open:
            following = next((mark for mark in self.landmarks if mark > first), at)
            self._record(Proof(first, following - 1, self._in_section), owners)
        self.open = []
        self.landmarks = []

    def _current_program(self) -> list[Lemma]:
        """With none in sight, `Program Mode` has made every definition a program."""
        return [each for each in self.programs if each.at == self.programs[-1].at] or self.latest

    def _doubt_programs(self, at: int) -> None:
        """Only Coq knows whose obligation was admitted, so it will be asked about them all."""
        for lemma in self.declared:
            lemma.tentative = not lemma.proofs and lemma.keyword in MAY_BE_PROGRAMS
        for lemma in self.programs:
            if lemma.is_section_local and lemma.scopes[-1] in self.scopes and not lemma.proofs:
                self.admissions.append(at)

    def _declare(self, at: int, keyword: str, name: str | None, code: str, modifiers: str) -> None:
        tokens = _top_level(code)
        has_body = tokens.count(":=") > tokens.count("let")
        opens = keyword in THEOREMS or not has_body
        if keyword in ("Add", "Derive"):
            if not re.match(r"Add (Parametric )?Morphism|Derive \S+ SuchThat", code):
                return
            name = named[1] if (named := NAMED_BY_AS.search(code)) else name
        elif keyword in ("Coercion", "Canonical", "Equations"):
            opens = opens and " : " in code and ">->" not in code
        scopes = tuple(self.scopes)
        self.latest = [Lemma(None if keyword == "Goal" else name, keyword, at, scopes)]
        if keyword in THEOREMS or keyword.endswith("Fixpoint"):
            others = [b for a, b in pairwise(tokens) if a == "with"]
            self.latest += [Lemma(other, keyword, at, scopes, mutual=True) for other in others]
        self.declared += self.latest
        if "program" in modifiers.lower() or keyword == "Equations":
            self.programs += self.latest
        self.has_holes = "refine" in modifiers or keyword in ("Function", "Equations", "Instance")
        self.landmarks.append(at)
        if opens:
            self.open.append((at, self.latest))

    def _close(self, at: int, ending: str, name: str | None) -> None:
        if ending == "Admitted":
            self.admissions.append(at)
        if self.open:
            first, owners = self.open.pop()
            if ending == "Admitted" and owners and first != owners[0].at:
                self._doubt_programs(at)
        elif self.has_holes and not self.latest[0].proofs:
            first, owners = self.latest[0].at, self.latest
        else:
            return
        if ending in ("Save", "Defined") and name and owners:
            owners[0].name = name
        self._record(Proof(first, at, self._in_section, ending), owners)

    def _record(self, proof: Proof, owners: list[Lemma]) -> None:
        self.proofs.append(proof)
        for owner in owners:
            owner.proofs.append(proof)
            owner.tentative = False

    def _enter(self, keyword: str, name: str, code: str, rest: str) -> None:
        rest = CONSTRAINT.sub("", rest)
        if ":=" in _top_level(rest):
            self.copies_terms |= not re.search(r":= ?[\w.']+ ?\.$", rest)
            return
        kind = "Module Type" if code.startswith("Module Type ") else keyword
        self.scopes.append(Scope(name, kind, kind == "Module Type" or rest.lstrip()[:1] in "(:"))

    @property
    def _in_section(self) -> bool:
        return any(scope.kind == "Section" for scope in self.scopes)


def _top_level(code: str) -> list[str]:
    """The words and each `:=` that are outside all brackets and every `match`."""
    depth, tokens = 0, []
    for token in TOKEN.findall(code):
        if token in ("(", "[", "{", "match"):
            depth += 1
        elif token in (")", "]", "}", "end"):
            depth = max(0, depth - 1)
        elif depth == 0:
            tokens.append(token)
    return tokens
