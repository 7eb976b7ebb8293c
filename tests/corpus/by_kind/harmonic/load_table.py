import random

from tachis_py import tick


class _SlotTable:
    def __init__(self, size):
        self.slots = [None] * size

    def insert(self, key):
        while True:
            tick(1)
            index = random.randrange(len(self.slots))
            if self.slots[index] is None:
                self.slots[index] = key
                return index


def load_table(keys: list[int], size: int) -> list[int]:
    if len(keys) > size:
        raise OverflowError("more keys than slots")
    table = _SlotTable(size)
    return [table.insert(key) for key in keys]
