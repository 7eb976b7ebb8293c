import random

from tachis_py import tick


class _Cache:
    def __init__(self):
        self._entries: dict[int, int] = {}

    def __len__(self):
        return len(self._entries)

    def put(self, key, value):
        self._entries[key] = value

    def try_evict(self):
        victim = random.choice(list(self._entries))
        tick(1)
        if random.randrange(3) == 0:  # a reader holds it just now
            return False
        del self._entries[victim]
        return True


def shrink_cache(keys: list[int], capacity: int) -> int:
    assert capacity >= 0, "capacity must not be negative"
    cache = _Cache()
    for key in keys:
        cache.put(key, key * key)
    skipped = 0
    while len(cache) > capacity:
        if not cache.try_evict():
            skipped += 1
    return skipped
