import random

from tachis_py import tick


def _run_build(p):
    tick(1)
    if not random.random() < p:
        return "infra error"
    return random.choice(("good", "bad"))


def bisect_with_flaky_builds(commits: int, p: float) -> int:
    assert commits >= 1
    assert 0 < p <= 1
    good, bad = 0, commits
    while bad - good > 1:
        middle = (good + bad) // 2
        verdict = _run_build(p)
        if verdict == "good":
            good = middle
        elif verdict == "bad":
            bad = middle
    return bad
