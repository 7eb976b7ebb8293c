import textwrap

import pytest

from tachis_py import frontend


@pytest.fixture
def function(tmp_path):
    """Reads the last function of a text, which needs no imports."""

    def read(text, model=None):
        path = tmp_path / "example.py"
        header = "import random\nfrom tachis_py import invariant, log2, spec, tick\n"
        path.write_text(header + textwrap.dedent(text))
        return frontend.read(path, model=model).items[-1]

    return read
