"""The cache forgets what has long been of no use, but never under another run."""

import fcntl
import os
import time

import pytest

from tachis_py import pruning
from tachis_py.store import Store

PROJECT = {"_CoqProject": "-Q . P", "a.v": "Lemma ok : True. Proof I."}


def age(paths, seconds):
    for path in paths:
        os.utime(path, (time.time() - seconds,) * 2)


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tmp_path))
    return tmp_path


def test_a_verdict_stays_as_long_as_it_is_read(cache):
    store = Store(cache / "verdicts")
    for key in ("read", "unread", ".lock"):
        store.put(key, key)
    age(store.folder.iterdir(), 2 * pruning.MONTH)
    store.get("read")
    pruning.VERDICTS.claim()
    assert (store.get("read"), store.get("unread")) == ("read", None)


def test_the_latest_builds_of_the_library_stay_whichever_coq_made_them(cache):
    builds = [cache / "library" / f"coq{days % 2}" / str(days) for days in range(1, 7)]
    for build in builds:
        (build / "built").mkdir(parents=True)
        age([build], int(build.name) * 24 * pruning.HOUR)
    (cache / "library/.lock").touch()
    age([cache / "library/.lock"], 2 * pruning.HOUR)
    pruning.LIBRARY.claim()
    assert [build for build in builds if build.exists()] == builds[:4]


def test_a_run_keeps_others_from_pruning(cache):
    with (pruning.LIBRARY.claim() / ".lock").open() as lock, pytest.raises(BlockingIOError):
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)


def test_an_old_project_goes_only_when_no_other_run_is_going(tachis):
    tachis.write(PROJECT)
    projects = tachis.cache / "projects"
    (projects / "old/tree").mkdir(parents=True)
    with (projects / ".lock").open("w") as other_run:
        fcntl.flock(other_run, fcntl.LOCK_SH)
        age(projects.iterdir(), 2 * pruning.MONTH)
        assert tachis("status", ".").returncode == 0
        assert (projects / "old").exists()
    age(projects.iterdir(), 2 * pruning.MONTH)
    assert tachis("status", ".").returncode == 0
    assert not (projects / "old").exists()
