from random import randint

from tachis_py import tick


def blinded_power(base, exponent):
    assert exponent >= 1
    result = 1
    while exponent:
        exponent, bit = divmod(exponent, 2)
        for _ in range(randint(1, 3)):
            tick(1)
        if bit:
            result = result * base % 1009
        base = base * base % 1009
    return result
