import random

from tachis_py import tick


def _grab_lock():
    tick(3)
    if random.randrange(10) < 6:
        raise BlockingIOError("held by another writer")


def acquire_lock(retries: int) -> bool:
    assert retries >= 0
    try:
        _grab_lock()
    except BlockingIOError:
        return retries > 0 and acquire_lock(retries - 1)
    return True
