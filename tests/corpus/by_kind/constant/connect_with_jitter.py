import random

from tachis_py import tick


def connect_with_jitter() -> int:
    base_ms, cap_ms = 10, 80
    for attempt in range(6):
        tick(5)
        if random.random() < 0.6:
            break
        window = min(cap_ms, base_ms * 2**attempt)
        tick(random.randint(0, window))
    else:
        return -1
    return attempt
