import random

from tachis_py import tick


def _store(part):
    tick(3)
    outcome = random.random()
    if outcome < 0.1:
        raise TimeoutError(part)
    if outcome < 0.25:
        raise ConnectionResetError(part)


def multipart_upload(parts: list[int]) -> int:
    if not parts:
        tick(1)  # the closing request
        return 0
    first, *rest = parts
    try:
        _store(first)
    except TimeoutError:
        return multipart_upload(parts)
    except ConnectionResetError:
        tick(5)
        return multipart_upload(parts)
    return 1 + multipart_upload(rest)
