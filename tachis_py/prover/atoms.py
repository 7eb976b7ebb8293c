"""The atoms of S-expressions as OCaml programs print them.

They write each byte outside ASCII as three decimal digits, which sexpdata does not read.
"""

import re

ATOM = r'"(?:[^"\\]|\\.)*+"|[^\s()"]++'
ESCAPE = re.compile(rb"\\(\d{3}|.)", re.S)
ESCAPED = {b"n": b"\n", b"t": b"\t", b"r": b"\r", b"b": b"\b"}


def unquote(atom: str) -> str:
    if not atom.startswith('"'):
        return atom
    return ESCAPE.sub(_unescape, atom[1:-1].encode()).decode(errors="replace")


def _unescape(escape: re.Match[bytes]) -> bytes:
    code = escape[1]
    return bytes([int(code) % 256]) if len(code) == 3 else ESCAPED.get(code, code)
