import random

from tachis_py import tick


def masked_power(base: int, exponent: int, modulus: int) -> int:
    assert exponent >= 1 and modulus >= 2
    noise = random.Random()
    result = 1
    while exponent:
        exponent, bit = divmod(exponent, 2)
        product = result * base % modulus
        result = product if bit else result
        base = base * base % modulus
        tick(2)
        if noise.randrange(4) == 0:
            tick(1)  # dummy multiplication
    return result
