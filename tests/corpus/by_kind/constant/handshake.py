import random

from tachis_py import tick


def handshake():
    state = "closed"
    while state != "open":
        tick(1)
        if state == "closed":
            if random.random() < 0.8:
                state = "sent"
        elif random.random() < 0.5:
            state = "open"
        else:
            state = "closed"
