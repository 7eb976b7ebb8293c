"""The start of what `scripts/fuzz.py` does for minutes."""

import re
import subprocess
import sys

from tachis_py import locations


def test_the_parsers_of_what_coq_reads_and_says_survive_mutated_inputs(tachis):
    parsers = ["Coq sentences", "project files", "dune rules", "replies", "assumptions"]
    command = [sys.executable, locations.DATA / "scripts/fuzz.py", "0.3", "--only", *parsers]
    done = subprocess.run(command, env=tachis.environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert len(re.findall(r": [1-9]\d* inputs", done.stdout)) == 7
