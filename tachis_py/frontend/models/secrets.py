from tachis_py import unknown
from tachis_py.frontend.models import drew

compare_digest = unknown


def token_bytes(nbytes=None):
    unknown(nbytes)
    drew(1)
    return b"." * (32 if nbytes is None else nbytes)


def token_hex(nbytes=None):
    return "." * (2 * len(token_bytes(nbytes)))


def token_urlsafe(nbytes=None):
    return unknown(token_bytes(nbytes))
