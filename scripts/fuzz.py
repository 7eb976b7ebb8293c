"""Feeds mutated inputs to each parser written here, for some CPU seconds each, and says what broke.

    python scripts/fuzz.py SECONDS [SEED] [--only WORD...]

A parser may refuse an input with the error that is meant for that, and must do nothing else.
"""

import argparse
import random
import re
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from unittest.mock import patch

from tachis_py import frontend, locations
from tachis_py.emit.program import definitions
from tachis_py.errors import InputError
from tachis_py.prover import audit
from tachis_py.prover.backends import Backend, server
from tachis_py.prover.dune import Dune
from tachis_py.prover.flags import Flags
from tachis_py.prover.outline import outline
from tachis_py.prover.toolchain import discover
from tachis_py.report import FORMATS, Item, Report, render
from tachis_py.report.json import parse
from tachis_py.status.project import find

TESTS = locations.DATA / "tests"
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
TOOLCHAIN = discover()
TOKEN = re.compile(rb"\w+|\s+|.", re.S)
STATE = b'<value val="good"><state_id val="1"/></value>'
NOTICE = b'<message><message_level val="notice"/><richpp><_>a&nbsp;b</_></richpp></message>'
LSP = [b"{}", b'{"st":1}', b'{"st":2,"feedback":[[3,"a"]]}']
REPLIES = {
    "coqidetop": STATE * 2 + NOTICE + b'<value val="fail"><richpp>no</richpp></value>' + STATE,
    "serapi": b"(Answer 0 Completed)\0(Answer 1(Added 2()NewAddTip))\0(Answer 1 Completed)\0"
    b'(Feedback((contents(Message(level Notice)(str"a\\195\\169")))))\0'
    b'(Answer 2(CoqExn((str"no"))))\0(Answer 2 Completed)\0(Answer 3 Completed)\0',
    "lsp": b"\n".join(
        b'{"jsonrpc":"2.0","id":%d,"result":%s}' % each for each in enumerate(LSP, 1)
    ),
}
PROJECT_FILES = [
    b'# c\n-Q . P -I .\n-arg "-w -all -set A=1"\nX = "y"\na.v',
    b'-R . "" -docroot d\r\n-arg -type-in-type -arg "-rifrom A b -unset C" -native-compiler no .',
]
DUNE_RULE = rb"""((deps ((File (In_build_dir b/default/p.cmxs))))
 (action (chdir "b/default/\195\169" (run /bin/coqc -q -w -all -I p -R . P a.v))))"""


def coq_source(data: bytes) -> None:
    found = outline(data.decode(errors="surrogateescape"))
    for each in (found, found.joined(sentence.end for sentence in found.sentences[::3])):
        assert [at for step in each.steps() for at in step] == [*range(len(each.sentences))]


def project_file(data: bytes) -> None:
    (FOLDER / "_CoqProject").write_bytes(data)
    (FOLDER / "a.v").touch()
    # A load path outside the folder would have the whole machine read.
    if b"/" not in data and b".." not in data:
        with suppress(InputError):
            list(find(FOLDER, TOOLCHAIN).sources[0].flags.as_sentences("a server", []))


def dune_rules(data: bytes) -> None:
    with patch.object(Dune, "_run", return_value=data.decode(errors="replace")):
        Dune(TOOLCHAIN, FOLDER, FOLDER, {}).rules(FOLDER)


def replies(name: str) -> Callable[[bytes], None]:
    def talk(data: bytes) -> None:
        if name == "lsp":
            data = b"".join(
                b"Content-Length: %d\r\n\r\n%s" % (len(m), m) for m in data.split(b"\n")
            )
        with (
            patch.object(
                server.Pipes, "__init__", lambda s, *_: setattr(s, "unread", bytearray(data))
            ),
            patch.object(server.Pipes, "_wait", side_effect=server.Died),
            patch.object(server.Pipes, "write"),
            patch.object(server.Pipes, "close"),
        ):
            client = Backend(name, FOLDER).start(server.Setup(FOLDER / "a.v", FOLDER, Flags(), {}))
            with suppress(server.CoqError):
                client.begin(0)
                "\n".join(client.execute("Check 1.", 0))
            client.close()

    return talk


def assumptions(data: bytes) -> None:
    for entries in audit._sections(data.decode(errors="replace")).values():
        list(audit._assumptions(entries))


def saved_report(data: bytes) -> None:
    try:
        report = parse(data)
    except ValueError:
        return
    for format in FORMATS:
        render(report, format)


def python_source(data: bytes) -> None:
    (FOLDER / "a.py").write_bytes(b"import random\nfrom tachis_py import *\n" + data)
    with suppress(InputError):
        for item in frontend.read(FOLDER / "a.py").items:
            if isinstance(item, frontend.Function):
                definitions(item)


def mutated(seeds: list[bytes], generator: random.Random) -> bytes:
    tokens, others = (TOKEN.findall(generator.choice(seeds)) for _ in range(2))
    for _ in range(generator.randint(1, 3)):
        at, start = generator.randrange(len(tokens) + 1), generator.randrange(len(others))
        words = [token for token in others if token.isalnum()] or others
        pieces = [], others[start : start + 6], [generator.choice(words)], [generator.randbytes(1)]
        tokens[at : at + generator.choice((0, 1, 1, 4))] = generator.choice(pieces)
    return b"".join(tokens)


def main(seconds: float, seed: int, only: list[str]) -> int:
    corpus = b"\n\n\n".join(file.read_bytes() for file in sorted(TESTS.glob("corpus/*.py")))
    item = Item("function", "f", "f.py", 1, "refuted", "tick", {"n": "int"}, "n", witness={"n": 1})
    targets = {
        "Coq sentences": (coq_source, [file.read_bytes() for file in sorted(TESTS.rglob("*.v"))]),
        "project files": (project_file, PROJECT_FILES),
        "dune rules": (dune_rules, [DUNE_RULE]),
        **{f"{name} replies": (replies(name), [text]) for name, text in REPLIES.items()},
        "assumptions": (assumptions, [b"Axioms:\na :\n b\nused in c to prove\n d\ne is assumed."]),
        "saved reports": (saved_report, [render(Report({}, [item]), "json").encode()]),
        "Python": (python_source, [part for part in corpus.split(b"\n\n\n") if b"def " in part]),
    }
    broken = set()
    for name, (target, seeds) in targets.items():
        if not any(word in name for word in only):
            continue
        generator, end, count = random.Random(seed), time.process_time() + seconds, 0
        while time.process_time() < end:
            count += 1
            data = mutated(seeds, generator)
            try:
                target(data)
            except Exception as error:
                place = traceback.extract_tb(error.__traceback__)[-1]
                if (key := (place.filename, place.lineno)) not in broken:
                    broken.add(key)
                    print(f"{name}: {error!r} at {place.filename}:{place.lineno} on {data[:600]!r}")
        print(f"{name}: {count} inputs", flush=True)
    return int(bool(broken))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seconds", type=float)
    parser.add_argument("seed", type=int, nargs="?", default=0)
    parser.add_argument(
        "--only", nargs="+", default=[""], help="the parsers whose names hold these"
    )
    sys.exit(main(**vars(parser.parse_args())))
