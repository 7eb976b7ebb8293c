"""What a piece of code may call."""

from __future__ import annotations

from collections.abc import Iterator

from tachis_py.randml import terms
from tachis_py.randml.build import subterms
from tachis_py.search.data.indexing import constant_name
from tachis_py.search.symbolic.syntax import Syntax


def reached(term: terms.Expr) -> Iterator[terms.Expr]:
    """Its parts, and those of the constants that it names."""
    bodies, seen = [term], set[str]()
    for part in (part for body in bodies for part in subterms(body)):
        yield part
        match part:
            case terms.Val(terms.Named(name, terms.RecV(body=body))) if name not in seen:
                seen.add(name)
                bodies.append(body)


def only_reads(term: terms.Expr) -> bool:
    """Whether it writes no field of any instance."""
    return all(constant_name(part) != "py_setattr" for part in reached(term))


def recurs(body: Syntax) -> bool:
    """Only such a Python function has another for a variable, and not for a constant."""
    return any(name.startswith("@") for name in body.free)
