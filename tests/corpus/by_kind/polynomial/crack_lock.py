from random import randrange

from tachis_py import tick


def crack_lock(dials, digits):
    assert dials >= 0
    assert digits >= 1
    for _ in range(dials):
        secret = randrange(digits)
        for guess in range(digits):
            tick(1)
            if guess == secret:
                break
