import random as rnd

from tachis_py import tick


def _make_limiter(tokens):
    def allow():
        nonlocal tokens
        if rnd.getrandbits(2) == 0:
            tokens += 1
        if tokens < 1:
            return False
        tokens -= 1
        return True

    return allow


def throttled_uploads(files, burst):
    if files < 0 or burst < 0:
        raise ValueError("counts cannot be negative")
    allow = _make_limiter(burst)
    dropped = 0
    for _ in range(files):
        if allow():
            tick(4)
        else:
            dropped += 1
    return dropped
