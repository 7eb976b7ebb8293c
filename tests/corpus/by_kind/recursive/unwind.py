from random import randint

from tachis_py import tick


def unwind(frames):
    assert frames >= 0

    def pop(k):
        if k == 0:
            return
        tick(randint(0, k))
        pop(k - 1)

    pop(frames)
