import secrets

from tachis_py import tick


def make_pin(length: int = 6) -> int:
    if length < 1:
        raise ValueError("a PIN needs a digit")

    def digit(lowest=0):
        while True:
            tick(1)
            nibble = secrets.randbits(4)
            if lowest <= nibble <= 9:
                return nibble

    pin = digit(lowest=1)
    for _ in range(length - 1):
        pin = pin * 10 + digit()
    return pin
