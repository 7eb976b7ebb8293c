from random import randrange

from tachis_py import tick


def crack_lock(wheels: int, symbols: int) -> None:
    if wheels < 0:
        raise ValueError("wheels")
    if symbols < 1:
        raise ValueError("symbols")
    opened = 0
    while opened < wheels:
        secret = randrange(symbols)
        for guess in range(symbols):
            tick(1)
            if guess == secret:
                break
        opened += 1
