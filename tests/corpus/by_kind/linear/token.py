import secrets

from tachis_py import tick


def token(length):
    if length < 1:
        raise ValueError("length must be positive")
    digits = []
    while len(digits) < length:
        tick(1)
        if (d := secrets.randbelow(16)) < 10:
            digits.append(d)
    return digits
