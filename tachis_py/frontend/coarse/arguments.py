"""The arguments of a call, and how they are bound to parameters.

The code of a function takes its parameters in order, with `*args` as a tuple and no `**kwargs`.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from tachis_py.frontend.coarse.frame import Scope, unknown
from tachis_py.frontend.coarse.values import folded, look_into
from tachis_py.frontend.project import External
from tachis_py.frontend.refusal import Mismatch
from tachis_py.frontend.translate import scopes
from tachis_py.frontend.translate.terms import Term, Value
from tachis_py.randml.build import any_of, lit, op
from tachis_py.randml.runtime import call, make, sequence
from tachis_py.randml.terms import Expr

_LOADING = "%loading"  # a keyword of each call of a value that is made as a module loads


@dataclass(frozen=True)
class Arguments:
    """All are fixed. `spread` is what a last `*` passes, as `co_spread` gives it. If it `is_open`,
    there may be more, which are unknown.
    """

    positional: list[Term]
    named: dict[str, Term] = field(default_factory=dict)
    spread: Expr | None = None
    is_open: bool = False

    def after(self, receiver: Term) -> Arguments:
        return replace(self, positional=[receiver, *self.positional])

    @property
    def terms(self) -> list[Term]:
        rest = [Value(make("PyTuple", op("Fst", self.spread)))] if self.spread else []
        return [*self.positional, *rest, *self.named.values()]

    @property
    def is_plain(self) -> bool:
        return not (self.named or self.spread or self.is_open)

    def read(self, f: Scope, looks_up: bool = True) -> Term:
        """An operation that is not followed reads each of them, and perhaps `looks_up` keys."""
        looks_up = looks_up and f.linker.has_defaulting
        if self.spread:
            f.effect(
                "co_each", call("co_escape" if looks_up else "co_read"), op("Fst", self.spread)
            )
        terms = [*self.positional, *self.named.values()]
        return look_into(f, *terms) if looks_up else f.read(*terms)

    def packed(self, f: Scope) -> Expr:
        """As `co_argument` reads them."""
        positional = sequence([term.value for term in self.positional])
        named = [op("Pair", f.linker.name_code(name), t.value) for name, t in self.named.items()]
        if f.is_loading:
            named.append(op("Pair", f.linker.name_code(_LOADING), make("PyInt", lit(0))))
        is_open: Expr = lit(self.is_open)
        if self.spread:
            positional = call("seq_append", positional, op("Fst", self.spread))
            is_open = is_open if self.is_open else op("Snd", self.spread)
        return op("Pair", op("Pair", positional, sequence(named)), is_open)


def evaluated(f: Scope, node: ast.Call) -> Arguments:
    positional, named, spread, is_open = list[Term](), dict[str, Term](), None, False
    last = None
    for argument in node.args:
        if isinstance(argument, ast.Starred):
            # With no other positional argument, it is gone through only after the keywords.
            if node.args[1:] or all(_is_settled(f, each.value) for each in node.keywords):
                f.linker.consumed.add(argument.value)
            term = f.fixed(f.expression(argument.value))
            if not node.args[1:]:
                last = term
            elif argument is node.args[-1] and not is_open:
                spread = _spread(f, term)
            else:
                is_open = bool(f.read(term))
        elif is_open:
            f.escape(f.expression(argument))
        else:
            positional.append(f.fixed(f.expression(argument)))
    for keyword in node.keywords:
        term = f.fixed(f.expression(keyword.value))
        if keyword.arg:
            named[keyword.arg] = term
        else:
            is_open = bool(f.read(term))
    return Arguments(positional, named, _spread(f, last) if last else spread, is_open)


def _is_settled(f: Scope, node: ast.expr) -> bool:
    """Whether it runs no code, and no call changes its value."""
    if isinstance(node, ast.Name) and node.id in f.locals:
        return not f.locals[node.id].in_cell
    return bool(folded(f, node)) or isinstance(f.resolve(node), External)


def _spread(f: Scope, term: Term) -> Expr:
    spread = f.run("co_spread", term).value
    if f.is_guarded:  # It may be no iterable.
        f.choose(op("Snd", spread), f.read, unknown)
    return spread


def parameters(signature: ast.arguments) -> list[str]:
    return scopes.parameters(signature)[: -1 if signature.kwarg else None]


def defaults(signature: ast.arguments) -> dict[str, ast.expr]:
    positional = [each.arg for each in signature.posonlyargs + signature.args]
    pairs = [
        *zip(
            positional[len(positional) - len(signature.defaults) :], signature.defaults, strict=True
        ),
        *zip((each.arg for each in signature.kwonlyargs), signature.kw_defaults, strict=True),
    ]
    return {name: node for name, node in pairs if node}


def bound(
    f: Scope, name: str, signature: ast.arguments, default: Callable[[str], Term], given: Arguments
) -> list[Expr]:
    """The value of each parameter. What goes into `**kwargs` escapes."""
    if given.spread or given.is_open:
        return bound_later(f, signature, default, f.fix(given.packed(f)))
    places = [each.arg for each in signature.posonlyargs + signature.args]
    chosen = dict(zip(places, given.positional, strict=False))
    others, nameable = given.positional[len(places) :], signature.args + signature.kwonlyargs
    if signature.vararg:
        chosen[signature.vararg.arg] = Value(
            make("PyTuple", sequence([f.held(t).value for t in others]))
        )
    elif others:
        raise Mismatch(name)
    for keyword, term in given.named.items():
        if keyword in [each.arg for each in nameable] and keyword not in chosen:
            chosen[keyword] = term
        elif signature.kwarg:
            f.escape(term)
        else:
            raise Mismatch(name)
    if set(parameters(signature)) - chosen.keys() - defaults(signature).keys():
        raise Mismatch(name)
    return [(chosen.get(each) or default(each)).value for each in parameters(signature)]


def bound_later(
    f: Scope, signature: ast.arguments, default: Callable[[str], Term], given: Expr
) -> list[Expr]:
    places, found = [each.arg for each in signature.posonlyargs + signature.args], list[Expr]()
    if signature.kwarg:
        f.effect("co_escape_keywords", given)
    if f.is_guarded:
        count, named = call("seq_len", op("Fst", op("Fst", given))), op("Snd", op("Fst", given))
        too_few = op("LtOp", count, lit(len(places) - len(signature.defaults)))
        too_many = lit(False) if signature.vararg else op("LtOp", lit(len(places)), count)
        # Keywords, and arguments that are not known, may not fit either.
        is_unsure = [op("Snd", given), op("LtOp", lit(0), call("seq_len", named))]
        lacks_keyword = lit(None in signature.kw_defaults)
        f.choose(any_of([too_many, too_few, lacks_keyword, *is_unsure]), f.read, unknown)
    for name in parameters(signature):
        if signature.vararg and name == signature.vararg.arg:
            if f.linker.lends:
                rest = call("seq_drop", op("Fst", op("Fst", given)), lit(len(places)))
                f.effect("co_each", call("co_lend"), rest)
            found.append(f.run("co_other_arguments", given, lit(len(places))).value)
            continue
        place = places.index(name) if name in places else -1
        code = lit(0) if 0 <= place < len(signature.posonlyargs) else f.linker.name_code(name)
        fallback = default(name) if name in defaults(signature) else unknown()
        found.append(f.run("co_argument", given, lit(place), code, fallback).value)
    return found


def is_at_loading(f: Scope, given: Expr) -> Expr:
    named, code = op("Snd", op("Fst", given)), f.linker.name_code(_LOADING)
    return call("co_is_int", call("co_named", named, code, unknown().value))
