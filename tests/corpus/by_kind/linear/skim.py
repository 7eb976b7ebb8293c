from random import randrange

from tachis_py import tick


def skim(text):
    i = total = 0
    while i < len(text):
        total += text[i]
        tick(1)
        if i + 1 < len(text) and randrange(3) == 0:
            tick(1)
            total += text[i + 1]
            i += 4
        i += 1
    return total
