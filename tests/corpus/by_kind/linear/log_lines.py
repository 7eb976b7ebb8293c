from random import getrandbits

from tachis_py import tick

BATCH = 8


def log_lines(lines):
    buffer = []
    for line in lines:
        if getrandbits(1):
            buffer.append(line)
        if len(buffer) == BATCH:
            tick(4 + len(buffer))
            buffer.clear()
