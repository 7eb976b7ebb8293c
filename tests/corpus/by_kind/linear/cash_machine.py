from random import randrange

from tachis_py import tick


def cash_machine(notes):
    while notes >= 5:
        wanted = randrange(1, 6, 2)
        notes -= wanted
        tick(1 + wanted)
    return notes
