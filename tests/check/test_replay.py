"""An edit has searched again only the functions whose translation it changes."""

from dataclasses import replace

import pytest

from tachis_py import api
from tachis_py.check import background

SOURCE = """\
import link, random
from tachis_py import spec
from helpers import pause

@spec(cost=lambda letters: 3 * len(letters) + 1)
def send_all(letters: list[str]):
    for letter in letters:
        link.send(letter.strip())
        pause()

@spec(cost=5)
def listen():
    while link.receive():
        pass

@spec(cost=9)
def divide(n: int):
    return 1 // n
"""
HELPERS = """\
import time

def pause():
    time.sleep(0.1 * 3)

def unrelated():
    return 1
"""


@pytest.fixture
def check(tachis, monkeypatch):
    """Writes files and checks them. Gives the items, and the names of those that were searched."""
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tachis.cache))
    searches, searched = background.searches, []

    def noting(functions, *arguments, **options):
        searched.extend(function.name for function in functions)
        return searches(functions, *arguments, **options)

    def run(source, helpers):
        searched.clear()
        tachis.write({"main.py": source, "helpers.py": helpers})
        items = api.check(tachis.folder / "main.py").items
        return [replace(item, seconds=0) for item in items], searched.copy()

    monkeypatch.setattr(background, "searches", noting)
    return run


def test_a_verdict_stands_until_its_translation_changes(check, monkeypatch, tachis):
    items, searched = check(SOURCE, HELPERS)
    assert ([item.status for item in items], len(searched)) == (["proved", "open", "refuted"], 3)

    moved = "# Two more\n# lines.\n" + SOURCE, HELPERS.replace("return 1", "return other(2)")
    replayed, searched = check(*moved)
    assert searched == []
    assert "line 15:" in replayed[1].message and "line 20 raises" in replayed[2].message
    for entry in (tachis.cache / "verdicts").glob("[!.]*"):
        entry.unlink()
    assert check(*moved) == (replayed, ["send_all", "listen", "divide"])

    looping = HELPERS.replace("time.sleep", "for _ in range(2): time.sleep")
    items, searched = check(SOURCE, looping)
    assert (items[0].status, searched) == ("open", ["send_all"])


def test_a_change_to_what_a_name_means_is_noticed_wherever_it_is(check):
    assert check(SOURCE, HELPERS)[0][0].status == "proved"
    rebinding = HELPERS.replace("return 1", "global pause; pause = unrelated")
    assert check(SOURCE, rebinding)[0][0].status != "proved"
