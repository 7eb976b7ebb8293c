import random

from tachis_py import tick

MAX_ATTEMPTS = 3
TIMEOUT_RATE = 0.25


def _post(record):
    if random.random() < TIMEOUT_RATE:
        raise TimeoutError("no answer")
    return record


def upload_records(records):
    dropped = 0
    for index in range(len(records)):
        for _attempt in range(MAX_ATTEMPTS):
            try:
                _post(records[index])
            except TimeoutError:
                tick(4)
            else:
                break
            finally:
                tick(1)
        else:
            dropped += 1
    return dropped
