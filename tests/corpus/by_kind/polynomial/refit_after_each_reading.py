from random import getrandbits

from tachis_py import tick


def refit_after_each_reading(readings: int) -> int:
    assert readings >= 0
    kept = 0
    for _ in range(readings):
        kept += getrandbits(1)
        tick(kept**2)  # rebuild the kernel matrix
    return kept
