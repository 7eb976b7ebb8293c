import pytest

from tachis_py.prover import backends


@pytest.fixture(scope="module", params=list(backends.KINDS))
def backend(request, toolchain):
    if backends.installed(toolchain, request.param) is None:
        pytest.skip(f"{backends.KINDS[request.param].programs[0]} is not on the PATH")
    return request.param
