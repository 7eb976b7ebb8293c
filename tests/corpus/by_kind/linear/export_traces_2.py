import random

from tachis_py import tick


class _BatchWriter:
    def __init__(self, size):
        self._size = size
        self._rows = []

    def __enter__(self):
        return self

    def __exit__(self, *exc):
        if self._rows:
            self.flush()

    def write(self, row):
        self._rows.append(row)
        if len(self._rows) == self._size:
            self.flush()

    def flush(self):
        tick(4 + len(self._rows))
        self._rows.clear()


def export_traces(spans):
    with _BatchWriter(size=8) as out:
        for span in spans:
            if random.random() > 0.3:
                out.write(span)
