import random

from tachis_py import tick

SERVE_WIN = 0.6


def tennis_game() -> str:
    server = receiver = 0
    while max(server, receiver) < 4 or abs(server - receiver) < 2:
        tick(1)
        if random.random() < SERVE_WIN:
            server += 1
        else:
            receiver += 1
        if server == receiver == 4:
            server = receiver = 3
    return "hold" if server > receiver else "break"
