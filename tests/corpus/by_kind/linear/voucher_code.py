import secrets
import string

from tachis_py import tick

ALPHABET = string.ascii_letters + string.digits
LOOKALIKES = "0O1lI"


def voucher_code(length: int) -> str:
    if length < 4:
        raise ValueError(f"{length} characters are too easy to guess")
    code = ""
    while len(code) < length:
        tick(1)
        symbol = secrets.choice(ALPHABET)
        if symbol not in LOOKALIKES:
            code += symbol
    return code
