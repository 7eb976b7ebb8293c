"""Holds `tachis status` against Coq's own answers, on a project with a few lemmas admitted.

    python benchmarks/status_exactness.py FOLDER LOGICAL_NAME [--admit N] [--sample N]

Coq's `Search` says which lemmas there are. `Print Assumptions`, on one lemma at a time and then on
its statement, says which are tainted. With `--sample` it is asked of only so many of the lemmas
that were reported tainted, and so many of those that were reported proved.
"""

import argparse
import json
import random
import re
import shutil
import tempfile
from collections import Counter
from pathlib import Path

from measure import run, tachis

PROOF = re.compile(
    r"^ *(?:Lemma|Theorem) [^.]*\.\s+Proof\.((?:(?!Defined|Proof|Abort|\(\*).)*?Qed\.)", re.S | re.M
)
ALLOWED = {"classic", "functional_extensionality_dep", "sig_forall_dec", "sig_not_dec"}
KINDS = "Theorem Lemma Fact Remark Corollary Proposition Property Example Instance".split()  # noqa: SIM905


def admit(copy: Path, count: int, generator: random.Random) -> None:
    """Only outside sections, where admitting a lemma cannot change its arguments."""
    for _ in range(count):
        candidates = []
        for file in sorted(copy.rglob("*.v")):
            text = file.read_text()
            for proof in PROOF.finditer(text):
                before = text[: proof.start()]
                opened = re.findall(r"^ *Section (\S+?) ?\.", before, re.M)
                if all(re.search(rf"End {re.escape(name)} ?\.", before) for name in opened):
                    candidates.append((file, text, proof))
        file, text, proof = generator.choice(candidates)
        file.write_text(f"{text[: proof.start(1)]} Admitted.{text[proof.end(1) :]}")


def ask_coq(
    compiled: Path, name: str, modules: list[str], lemmas: list[str]
) -> tuple[set[str], set[str]]:
    """The lemmas that `Search` finds, and those of the given ones that rest on something."""
    kinds = " | ".join(f"is:{kind}" for kind in KINDS)
    lines = [f"Require {' '.join(modules)}.", "Set Search Output Name Only.", "Set Printing All."]
    lines.append(f'Redirect "found" Search [{kinds}] inside {" ".join(modules)}.')
    for number, lemma in enumerate(lemmas):
        lines.append(f'Redirect "proof{number}" Print Assumptions {lemma}.')
        lines.append(f"Definition s{number} := ltac:(let t := type of @{lemma} in exact t).")
        lines.append(f'Redirect "statement{number}" Print Assumptions s{number}.')
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "ask.v").write_text("\n".join(lines))
        run("coqc", "-w", "-all", "-R", compiled, name, "ask.v", cwd=Path(folder))
        tainted = set()
        for number, lemma in enumerate(lemmas):
            printed = "".join(
                Path(folder, f"{p}{number}.out").read_text() for p in ("proof", "statement")
            )
            if set(re.findall(r"^(?:\S*\.)?(\S+)\s+:", printed, re.M)) - ALLOWED:
                tainted.add(lemma)
        return set(Path(folder, "found.out").read_text().split()), tainted


def is_written(name: str, text: str) -> bool:
    """`Search` also finds projections, obligations, and the copies that a functor makes."""
    stated = rf"({'|'.join(KINDS)})(?<!Existing Instance)\s+{re.escape(name)}(?![\w'])"
    return bool(re.search(r"_instance_\d+$", name) or re.search(stated, text))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("name")
    parser.add_argument("--admit", type=int, default=5)
    parser.add_argument("--sample", type=int, default=10**9)
    parser.add_argument("--binding", choices=["Q", "R"], default="Q")
    parser.add_argument("--jobs", type=int, default=2)
    arguments = parser.parse_args()
    generator = random.Random(0)
    with tempfile.TemporaryDirectory() as scratch:
        copy, cache = Path(scratch, "project"), Path(scratch, "cache")
        shutil.copytree(
            arguments.folder, copy, ignore=shutil.ignore_patterns("*.vo*", "dune*", ".*")
        )
        (copy / "_CoqProject").write_text(f"-{arguments.binding} . {arguments.name}\n")
        admit(copy, arguments.admit, generator)
        options = "--format=json", "--timeout=3600", f"--jobs={arguments.jobs}"
        done = tachis("status", copy, *options, cache=cache)
        report = json.loads(done.output)
        status = {item["name"]: item["status"] for item in report["items"]}
        print(
            f"{dict(Counter(status.values()))}, {len(report['errors'])} errors, in {done}",
            flush=True,
        )

        compiled = next(cache.glob("projects/*/tree")) / copy.resolve().relative_to("/")
        parts = (
            file.relative_to(compiled).with_suffix("").parts for file in compiled.rglob("*.vo")
        )
        modules = sorted(".".join([arguments.name, *each]) for each in parts)
        found, _ = ask_coq(compiled, arguments.name, modules, [])
        by_ending = {
            name.split(".", n)[-1]: name for name in status for n in range(name.count(".") + 1)
        }
        missing = sorted(found - by_ending.keys())
        text = "\n".join(file.read_text() for file in copy.rglob("*.v"))
        written = [name for name in missing if is_written(name.rpartition(".")[2], text)]
        print(f"Search finds {len(found)}, of which {len(missing)} are not listed;", end=" ")
        print(
            f"{len(written)} of those have a name that the sources state: {written[:30]}",
            flush=True,
        )

        asked = []
        reachable = sorted(by_ending[name] for name in found - set(missing))
        for clean in (True, False):
            group = [name for name in reachable if (status[name] == "proved") == clean]
            asked += generator.sample(group, min(len(group), arguments.sample))
        _, tainted = ask_coq(compiled, arguments.name, modules, asked)
    wrong = [name for name in asked if (name in tainted) == (status[name] == "proved")]
    print(
        f"asked of {len(asked)} one at a time, {len(tainted)} unproved; {len(wrong)} differ {wrong}"
    )


if __name__ == "__main__":
    main()
