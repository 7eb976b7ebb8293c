"""A claim's Python expressions as mathematics, in plain HTML."""

import ast

from markupsafe import Markup, escape

ANY, OR, AND, COMPARISON, SUM, PRODUCT, UNARY, ATOM = range(8)
INFIX: dict[type, tuple[str, int]] = {
    ast.Or: (" or ", OR), ast.And: (" and ", AND), ast.Add: (" + ", SUM), ast.Sub: (" − ", SUM),
    ast.Mult: (" · ", PRODUCT), ast.Div: (" / ", PRODUCT), ast.Mod: (" mod ", PRODUCT),
}  # fmt: skip
RELATIONS: dict[type, str] = {
    ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥", ast.Eq: "=", ast.NotEq: "≠",
    ast.In: "∈", ast.NotIn: "∉",
}  # fmt: skip
FUNCTIONS = {
    "abs": Markup("|{}|"),
    "len": Markup("|{}|"),
    "harmonic": Markup("<var>H</var><sub>{}</sub>"),
    "sqrt": Markup("√({})"),
    "log2": Markup("log<sub>2</sub>({})"),
}


def mathematics(expression: str) -> Markup:
    try:
        return _at(ast.parse(expression, mode="eval").body, ANY)
    except (SyntaxError, ValueError, KeyError, RecursionError):
        return escape(expression)


def _at(node: ast.expr, level: int) -> Markup:
    text, own = _layout(node)
    return text if own >= level else Markup("({})").format(text)


def _layout(node: ast.expr) -> tuple[Markup, int]:
    match node:
        case ast.Name() | ast.Attribute():
            return Markup("<var>{}</var>").format(ast.unparse(node)), ATOM
        case ast.BinOp(base, ast.Pow(), exponent):
            return Markup("{}<sup>{}</sup>").format(_at(base, ATOM), _at(exponent, ANY)), UNARY
        case ast.BinOp(left, ast.FloorDiv(), right):
            return Markup("⌊{} / {}⌋").format(_at(left, PRODUCT), _at(right, UNARY)), ATOM
        case ast.BinOp(left, operator, right):
            symbol, level = INFIX[type(operator)]
            return _at(left, level) + symbol + _at(right, level + 1), level
        case ast.BoolOp(connective, parts):
            symbol, level = INFIX[type(connective)]
            return Markup(symbol).join(_at(part, COMPARISON) for part in parts), level
        case ast.UnaryOp(ast.USub(), operand):
            return "−" + _at(operand, UNARY), UNARY
        case ast.UnaryOp(ast.Not(), operand):
            return "not " + _at(operand, ATOM), COMPARISON
        case ast.Compare(left, relations, rights):
            links = zip(relations, rights, strict=True)
            chain = (
                f" {RELATIONS[type(relation)]} " + _at(right, SUM) for relation, right in links
            )
            return _at(left, SUM) + Markup().join(chain), COMPARISON
        case ast.IfExp(test, then, otherwise):
            cases = _at(then, OR), _at(test, OR), _at(otherwise, ANY)
            return Markup("{} if {}, else {}").format(*cases), ANY
        case ast.Call(ast.Name("factorial"), [argument]):
            return _at(argument, ATOM) + "!", UNARY
        case ast.Call(ast.Name(name), arguments):
            inside = Markup(", ").join(_at(argument, ANY) for argument in arguments)
            return FUNCTIONS.get(name, escape(name) + Markup("({})")).format(inside), ATOM
    return escape(ast.unparse(node)), ATOM
