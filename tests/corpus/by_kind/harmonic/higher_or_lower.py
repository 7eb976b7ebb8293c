from random import randint

from tachis_py import tick


def _hint(secret, guess):
    tick(1)
    if guess == secret:
        return "correct"
    return "higher" if guess < secret else "lower"


def higher_or_lower(top):
    assert top >= 1
    secret = randint(1, top)
    low, high = 1, top
    while True:
        guess = randint(low, high)
        answer = _hint(secret, guess)
        if answer == "correct":
            return guess
        if answer == "higher":
            low = guess + 1
        else:
            high = guess - 1
