import secrets

from tachis_py import tick

ALPHABET_SIZE = 36


def make_token(length):
    if length < 1:
        raise ValueError("empty token")
    symbols = []
    while len(symbols) < length:
        tick(6)
        code = secrets.randbits(6)
        if code < ALPHABET_SIZE:
            symbols.append(code)
    return symbols
