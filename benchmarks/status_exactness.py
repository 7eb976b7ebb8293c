"""Holds `tachis status` against Coq's own answers, on a project with a few lemmas admitted.

    python benchmarks/status_exactness.py FOLDER LOGICAL_NAME [--sample N] [--keep SCRATCH]

FOLDER must have been built by its own means: its `.glob` files, and `Search`, say which lemmas
there are. `Print Assumptions` says which are tainted. It is asked of each lemma that was not
reported proved, and of `--sample` others, one at a time; then of all the rest in one query.
With `--keep`, a second run reuses the build.
"""

import argparse
import json
import random
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import run, tachis

PROOF = re.compile(
    r"^ *(?:Lemma|Theorem) [^.]*\.\s+Proof\.((?:(?!Defined|Proof|Abort|\(\*).)*?Qed\.)", re.S | re.M
)
DECLARED = re.compile(
    r"^(prf|inst|def|ind|rec|ax|var|mod|modtype|sec) (\d+):\d+ (\S+) (\S+)$", re.M
)
COMMENT = re.compile(rb"\(\*(?:(?!\(\*).)*?\*\)", re.S)
ENDING = re.compile(rb"\b(Qed|Defined|Admitted|Abort)\s*\.")
ALLOWED = {"classic", "functional_extensionality_dep", "sig_forall_dec", "sig_not_dec"}


def admit(folders: list[Path], count: int) -> None:
    """Only outside sections, where admitting a lemma cannot change its arguments."""
    candidates = []
    for file in sorted(file for folder in folders for file in folder.rglob("*.v")):
        text = file.read_text()
        for proof in PROOF.finditer(text):
            before = text[: proof.start()]
            opened = re.findall(r"\bSection (\S+?) ?\.", before)
            if before.count("(*") > before.count("*)"):
                continue
            if all(re.search(rf"End {re.escape(name)} ?\.", before) for name in opened):
                candidates.append((file, *proof.span(1)))
    for file, start, end in sorted(random.Random(0).sample(candidates, count), reverse=True):
        text = file.read_text()
        same_lines = "\n" * text.count("\n", start, end)
        file.write_text(f"{text[:start]} Admitted.{same_lines}{text[end:]}")


def declared(glob: Path) -> Iterator[tuple[str, int, bool]]:
    """Each name that coqc recorded, its line, and whether it is a lemma or has a proof."""
    text, source = glob.read_text(), glob.with_suffix(".v").read_bytes()
    library = text.splitlines()[1].removeprefix("F")
    entries = sorted({(int(at), *rest, kind) for kind, at, *rest in DECLARED.findall(text)})
    ends = [entry[0] for entry in entries[1:]] + [len(source)]
    for (at, modules, name, kind), end in zip(entries, ends, strict=False):
        following = source[at:end]
        while COMMENT.search(following):
            following = COMMENT.sub(b"", following)
        ending = ENDING.search(following)
        is_lemma = kind in ("prf", "inst") or (kind == "def" and ending is not None)
        full_name = f"{library}.{modules}.{name}".replace(".<>.", ".")
        aborted = ending is not None and ending[1] == b"Abort"
        assumed = source[:at].rstrip().endswith(b"Declare Instance")
        yield full_name, source.count(b"\n", 0, at) + 1, is_lemma and not (aborted or assumed)


@dataclass(frozen=True)
class Coq:
    """Plain coqc, with all the compiled project loaded."""

    compiled: Path
    name: str

    @property
    def modules(self) -> str:
        files = (file.relative_to(self.compiled) for file in self.compiled.rglob("*.vo"))
        return " ".join(sorted(".".join([self.name, *f.with_suffix("").parts]) for f in files))

    def answers(self, questions: list[tuple[str, str]]) -> list[str]:
        """Each question is some commands, and then a query."""
        lines = [f"Require {self.modules}.", "Set Search Output Name Only.", "Set Printing All."]
        lines += [f'{first} Redirect "{n}" {query}' for n, (first, query) in enumerate(questions)]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "ask.v").write_text("\n".join(lines))
            run("coqc", "-w", "-all", "-R", self.compiled, self.name, "ask.v", cwd=Path(folder))
            return [Path(folder, f"{n}.out").read_text() for n in range(len(questions))]

    def unnamed_instances(self) -> set[str]:
        """These are in no `.glob` file."""
        query = f'Search is:Instance "_instance_" inside {self.modules}.'
        return set(re.findall(r"\S+_instance_\d+$", self.answers([("", query)])[0], re.M))

    def reachable(self, lemmas: list[str]) -> list[str]:
        """Leaves out what a functor or a seal has closed over."""
        answers = self.answers([("", f"Locate Term {lemma}.") for lemma in lemmas])
        return [x for x, said in zip(lemmas, answers, strict=True) if said.startswith("Constant")]

    def tainted(self, lemmas: list[str], *, statements: bool = False) -> set[str]:
        questions = [("", f"Print Assumptions {lemma}.") for lemma in lemmas]
        if statements:
            questions = [
                (f"Definition s{n} := {_statement(lemma)}.", f"Print Assumptions s{n}.")
                for n, lemma in enumerate(lemmas)
            ]
        answers = self.answers(questions) if lemmas else []
        return {lemma for lemma, said in zip(lemmas, answers, strict=True) if _axioms(said)}

    def axioms_of_all(self, lemmas: list[str]) -> set[str]:
        """Of their proofs and their statements."""
        chain = ["Definition all0 := Prop."]
        chain += [
            f"Definition all{n + 1} := let _ := @{x} in let _ := {_statement(x)} in all{n}."
            for n, x in enumerate(lemmas)
        ]
        question = "\n".join(chain), f"Print Assumptions all{len(lemmas)}."
        return _axioms(self.answers([question])[0])


def _statement(lemma: str) -> str:
    return f"ltac:(let t := type of @{lemma} in exact t)"


def _axioms(printed: str) -> set[str]:
    return set(re.findall(r"^(?:\S*\.)?(\S+)\s+:", printed, re.M)) - ALLOWED


def compare_lists(folder: Path, lines: dict[str, int], coq: Coq) -> None:
    """A lemma's line is where its sentence starts, which may be just above its name."""
    names = [each for glob in sorted(folder.rglob("*.glob")) for each in declared(glob)]
    lemmas = {name: line for name, line, is_lemma in names if is_lemma}
    missing = sorted(lemmas.keys() - lines.keys())
    moved = [name for name, line in lemmas.items() if line - lines.get(name, line) not in (0, 1)]
    print(f"the .glob files have {len(lemmas)}; not listed: {missing}; at another line: {moved}")
    others = lines.keys() - {name for name, _, _ in names}
    unnamed = coq.unnamed_instances()
    lost = sorted(x for x in unnamed if not any(f".{name}".endswith(f".{x}") for name in lines))
    print(f"Search finds {len(unnamed)} unnamed instances; not listed: {lost}")
    print(f"listed besides: {sorted(x for x in others if '_instance_' not in x)}", flush=True)


def compare_taint(items: dict[str, dict[str, str]], sample: int, coq: Coq) -> None:
    """The sample comes first from the files that have an unproved lemma."""
    reachable = coq.reachable(sorted(items))
    unproved = [name for name in reachable if items[name]["status"] != "proved"]
    proved = [name for name in reachable if items[name]["status"] == "proved"]
    touched = {items[name]["file"] for name in unproved}
    random.Random(0).shuffle(proved)
    asked = unproved + sorted(proved, key=lambda name: items[name]["file"] not in touched)[:sample]
    tainted = coq.tainted(asked)
    by_statement = coq.tainted([x for x in unproved if x not in tainted], statements=True)
    differ = sorted((tainted | by_statement) ^ set(unproved))
    print(f"{len(reachable)} can be named from outside, {len(unproved)} of them not proved")
    print(f"asked of {len(asked)} one at a time; {len(by_statement)} tainted by statement alone")
    print(f"differ: {differ}", flush=True)
    print(f"the {len(proved)} proved ones together rest on: {sorted(coq.axioms_of_all(proved))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("name")
    parser.add_argument("--admit", type=int, default=5)
    parser.add_argument("--under", nargs="+", default=["."], help="admit only in these subfolders")
    parser.add_argument("--sample", type=int, default=200)
    parser.add_argument("--binding", choices=["Q", "R"], default="Q")
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    if not any(arguments.folder.rglob("*.glob")):
        parser.error(f"{arguments.folder} has no .glob files: build it first")
    with tempfile.TemporaryDirectory() as temporary:
        scratch = (arguments.keep or Path(temporary)).resolve()
        copy, cache = scratch / "project", scratch / "cache"
        if not copy.exists():
            ignored = shutil.ignore_patterns("*.vo*", "*.glob", "dune*", ".*")
            shutil.copytree(arguments.folder, copy, ignore=ignored)
            (copy / "_CoqProject").write_text(f"-{arguments.binding} . {arguments.name}\n")
            admit([copy / name for name in arguments.under], arguments.admit)
        options = "--format=json", "--timeout=3600", f"--jobs={arguments.jobs}"
        done = tachis("status", copy, *options, cache=cache)
        report = json.loads(done.output)
        items = {item["name"]: item for item in report["items"]}
        counts = dict(Counter(item["status"] for item in report["items"]))
        print(f"listed {len(items)}: {counts}, {len(report['errors'])} errors, in {done}")
        coq = Coq(next(cache.glob("projects/*/tree")) / copy.relative_to("/"), arguments.name)
        compare_lists(arguments.folder, {name: item["line"] for name, item in items.items()}, coq)
        compare_taint(items, arguments.sample, coq)


if __name__ == "__main__":
    main()
