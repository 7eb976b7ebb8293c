import os
from dataclasses import replace
from pathlib import Path

import pytest

from tachis_py.errors import ToolchainError
from tachis_py.prover import scheduling
from tachis_py.prover.library import Library


@pytest.fixture
def theories(tmp_path, monkeypatch):
    """A three-module stand-in for the library, with a cache of its own."""
    monkeypatch.setenv("TACHIS_CACHE_DIR", str(tmp_path / "cache"))
    theories = tmp_path / "theories"
    (theories / "examples").mkdir(parents=True)
    (theories / "base.v").write_text("Definition one := 1.\n")
    (theories / "top.v").write_text("From Tachis Require Import base.\nDefinition two := S one.\n")
    (theories / "examples/broken.v").write_text("Definition wrong : nat := true.\n")
    return theories


def compiled_files(library, modules):
    """Builds the modules, and returns how many files Coq compiled for it."""
    steps = [0]
    library.build(modules, progress=lambda activity, done, total: steps.append(done))
    return max(steps)


def test_only_what_is_needed_is_built_and_only_once(toolchain, theories):
    library = Library(toolchain, theories)
    assert compiled_files(library, ["Tachis.top"]) == 2
    assert compiled_files(library, ["Tachis.base", "Tachis.top"]) == 0
    assert not library.is_built("Tachis.examples.broken")


def test_an_edit_rebuilds_only_what_it_touches_in_a_new_folder(toolchain, theories):
    before = Library(toolchain, theories)
    before.build(["Tachis.top"])
    (theories / "top.v").write_text("From Tachis Require Import base.\nDefinition same := one.\n")
    after = Library(toolchain, theories)
    assert compiled_files(after, ["Tachis.top"]) == 1
    assert after.coqpath != before.coqpath
    assert before.is_built("Tachis.top")


def test_an_edit_rebuilds_all_that_loads_it(toolchain, theories):
    Library(toolchain, theories).build(["Tachis.top"])
    (theories / "base.v").write_text("Definition one := 2.\n")
    after = Library(toolchain, theories)
    assert compiled_files(after, ["Tachis.base"]) == 1
    assert compiled_files(after, ["Tachis.top"]) == 1


def test_a_new_folder_takes_no_damaged_file(toolchain, theories):
    before = Library(toolchain, theories)
    before.build(["Tachis.top"])
    (before.coqpath / "Tachis/base.vo").write_bytes(b"damaged")
    (theories / "other.v").write_text("")
    assert compiled_files(Library(toolchain, theories), ["Tachis.top"]) == 2


def test_a_new_folder_takes_nothing_whose_text_was_edited_in_the_cache(toolchain, theories):
    before = Library(toolchain, theories)
    before.build(["Tachis.top"])
    for folder in (theories, before.coqpath / "Tachis"):
        (folder / "base.v").write_text("Definition one : nat. Admitted.\n")
    assert compiled_files(Library(toolchain, theories), ["Tachis.top"]) == 2


def test_a_new_folder_takes_nothing_that_loads_a_file_which_is_gone(toolchain, theories):
    Library(toolchain, theories).build(["Tachis.top"])
    (theories / "base.v").unlink()
    with pytest.raises(ToolchainError, match=r"top\.v"):
        Library(toolchain, theories).build(["Tachis.top"])


def test_the_job_that_holds_up_the_most_goes_first():
    needs = {"short": [], "long": [], "start": [], "middle": ["start"], "end": ["middle"]}
    seconds = {"short": 1, "long": 5, "start": 2, "middle": 2, "end": 2}
    started = []
    ended = list(scheduling.finished(needs, seconds.get, started.append, 1))
    assert started == ended == ["start", "long", "middle", "end", "short"]


def test_the_same_coq_by_another_path_compiles_nothing_again(toolchain, theories, monkeypatch):
    Library(toolchain, theories).build(["Tachis.base"])
    (link := theories.parent / "coqc").symlink_to(toolchain.coqc)
    monkeypatch.setenv("PATH", str(link.parent), prepend=os.pathsep)
    assert compiled_files(Library(replace(toolchain, coqc=link), theories), ["Tachis.top"]) == 1


def test_a_library_that_does_not_build_is_a_broken_toolchain(toolchain, theories):
    with pytest.raises(ToolchainError, match=r"broken\.v"):
        Library(toolchain, theories).build(["Tachis.examples.broken"])


@pytest.mark.parametrize("pattern", ["**/base.vo", "**/*"])
def test_a_damaged_build_is_made_again(toolchain, theories, pattern):
    library = Library(toolchain, theories)
    library.build(["Tachis.top"])
    compiled = library.coqpath / "Tachis/base.vo"
    sound = compiled.read_bytes()
    for file in filter(Path.is_file, list(library.folder.glob(pattern))):
        file.unlink()
        file.write_bytes(b"damaged")
    library.build(["Tachis.top"])
    assert compiled.read_bytes() == sound


def test_an_upgraded_coq_shares_no_build_and_no_verdict(toolchain, theories):
    before, after = (
        Library(toolchain, theories),
        Library(replace(toolchain, version="9.9"), theories),
    )
    before.build(["Tachis.base"])
    assert after.key != before.key
    assert not after.is_built("Tachis.base")
