from random import randrange

from tachis_py import tick


def _write_block():
    tick(2)
    if randrange(5) == 0:
        raise OSError("bad sector")


def burn_disc(blocks):
    written = 0
    while written < blocks:
        try:
            _write_block()
        except OSError:
            tick(6)
        else:
            written += 1
    return written
