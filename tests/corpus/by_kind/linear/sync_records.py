import random

from tachis_py import tick

_MAX_ATTEMPTS = 4


def _get(key):
    tick(1)
    if random.random() < 0.3:
        raise TimeoutError(key)
    return key


def _get_with_backoff(key):
    for attempt in range(_MAX_ATTEMPTS):
        try:
            return _get(key)
        except TimeoutError:
            if attempt == _MAX_ATTEMPTS - 1:
                raise
            tick(2**attempt)


def sync_records(keys):
    synced, dead_letters = [], []
    for key in keys:
        try:
            record = _get_with_backoff(key)
        except TimeoutError:
            tick(10)
            dead_letters.append(key)
        else:
            synced.append(record)
    return synced, dead_letters
