import pytest
from differential.coarse_harness import build_search


@pytest.fixture(scope="session")
def search(tmp_path_factory):
    return build_search(tmp_path_factory.mktemp("search"))
