import random as rand

from tachis_py import tick


class _Journal:
    def __init__(self):
        self.entries = []

    def add(self, entry):
        self.entries.append(entry)

    def backup(self):
        tick(len(self.entries))


def keep_journal(days):
    journal = _Journal()
    for day in range(days):
        journal.add(day)
        if rand.randrange(7) == 0:
            journal.backup()
