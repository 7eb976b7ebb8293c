import random

from tachis_py import tick


def upload_in_batches(rows: list[int]) -> int:
    calls = 0
    remaining = rows[:]
    while len(remaining) > 0:
        quota = random.randint(2, 6)
        batch, remaining = remaining[:quota], remaining[quota:]
        tick(3 + len(batch))
        calls += 1
    return calls
