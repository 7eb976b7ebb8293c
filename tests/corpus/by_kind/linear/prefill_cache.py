import random

from tachis_py import tick


def prefill_cache(pages: int, capacity: int) -> dict[int, int]:
    assert pages >= 0 and capacity >= 0
    cache = {}
    for page in range(pages):
        if len(cache) >= capacity:
            print("cache full at page", page)
            break
        if random.randrange(3) == 0:
            tick(4)
            cache[page] = page << 12
    else:
        print("room to spare")
    return cache
