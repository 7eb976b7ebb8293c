from random import randint

from tachis_py import tick


class _Poller:
    def __init__(self, workers):
        self.busy = list(workers)

    def sweep(self):
        for _worker in self.busy:
            tick(1)

    def maybe_finish(self):
        if randint(1, 5) <= 2:
            self.busy.pop()
        else:
            tick(3)


def wait_for_workers(workers: list[int]) -> None:
    poller = _Poller(workers)
    while len(poller.busy) > 0:
        poller.sweep()
        poller.maybe_finish()
