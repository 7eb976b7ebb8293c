import random

from tachis_py import tick


def export_traces(spans: list[int]) -> int:
    batch = []
    exported = 0

    def flush():
        nonlocal exported
        if not batch:
            return
        tick(10)
        exported += len(batch)
        batch.clear()

    def record(span):
        batch.append(span)
        if len(batch) == 8:
            flush()

    for span in spans:
        if random.random() < 0.25:
            record(span)
    flush()
    return exported
