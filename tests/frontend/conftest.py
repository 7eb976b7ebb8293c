from textwrap import dedent

import pytest

from tachis_py import frontend

IMPORTS = "import random; from tachis_py import factorial, harmonic, invariant, log2, spec, tick\n"


@pytest.fixture
def read(tmp_path):
    """Reads a text as `main.py`. The usual imports go on line 1, where the text is empty."""

    def read(text, siblings=None, **options):
        for name, sibling in (siblings or {}).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(dedent(sibling), encoding="utf-8")
        (tmp_path / "main.py").write_text(IMPORTS + dedent(text).lstrip("\n"), encoding="utf-8")
        return frontend.read(tmp_path / "main.py", **options)

    return read


@pytest.fixture
def f(read):
    """The item for the function `f` of a text."""

    def item(text, siblings=None, **options):
        module = read(text, siblings, name="f", **options)
        assert not module.errors, module.errors[0]
        return module.items[-1]

    return item
