"""The allow-list: what may stand in one factor of a formula."""

import ast
import keyword
import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NoReturn

from tailwatch.errors import InputError, Problem
from tailwatch.spec import suggest

LONGEST, DEEPEST = 4000, 30
ARGUMENTS = {
    **dict.fromkeys(("I", "log", "log10", "log1p", "exp", "sqrt", "abs"), "x"),
    **dict.fromkeys(("center", "scale", "missing"), "x"),
    "clip": "x, lowest, highest",
    "winsorize": "x, share",
    "fill": "x, value",
    "bands": "x, edge, ...",
    "merge": "x, 'kept', 'joined to it', ...",
    "C": "x",
}
LEARNT = ("center", "scale", "winsorize")
"""The transforms that take figures from the data that they are fitted on."""
_NUMPY = ("log", "log10", "log1p", "exp", "sqrt", "abs", "clip")
_OPERATORS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="},
}
_QUOTED = re.compile(r"""`([^`]+)`|"[^"]*"|'[^']*'""")
_STAND_IN = re.compile(r"_quoted_([0-9]+)_")


@dataclass(frozen=True)
class Node:
    """A column, a constant, or an operator or transform with its arguments."""

    operation: str
    text: str
    arguments: tuple["Node", ...] = ()
    constants: tuple[float | str, ...] = ()

    def walk(self) -> list["Node"]:
        return [self, *(each for argument in self.arguments for each in argument.walk())]

    @property
    def columns(self) -> tuple[str, ...]:
        names = (str(each.constants[0]) for each in self.walk() if each.operation == "column")
        return tuple(dict.fromkeys(names))

    @property
    def numbers(self) -> list[float]:
        return [float(each) for each in self.constants]


def refuse(cause: str) -> NoReturn:
    raise InputError(Problem(cause=f"In the formula, {cause}.", code="formula"))


class Quotes:
    """Swaps names in backticks for plain ones and back, so that any header can be a name."""

    def __init__(self, text: str) -> None:
        if len(text) > LONGEST:
            refuse(f"there are more than {LONGEST:,} characters")
        if _STAND_IN.search(text):
            refuse("names like _quoted_0_ are reserved")
        self.names: list[str] = []
        self.plain = _QUOTED.sub(self._stand_in, text)

    def _stand_in(self, match: re.Match[str]) -> str:
        name = match[1]
        if name is None:
            return match[0]
        if name.isascii() and name.isidentifier() and not keyword.iskeyword(name):
            return f" {name} "
        if name not in self.names:
            self.names.append(name)
        return f" _quoted_{self.names.index(name)}_ "

    def restore(self, text: str, mark: str = "`") -> str:
        return _STAND_IN.sub(lambda match: f"{mark}{self.names[int(match[1])]}{mark}", text)


@lru_cache(maxsize=1024)
def parse_expression(text: str) -> Node:
    quotes = Quotes(text)
    try:
        tree = ast.parse(quotes.plain.strip(), mode="eval")
        return _node(tree.body, quotes, 0)
    except InputError:
        raise
    except (SyntaxError, ValueError, RecursionError, MemoryError, OverflowError):
        refuse(f'"{text}" cannot be read')


def _node(tree: ast.expr, quotes: Quotes, depth: int) -> Node:
    if depth > DEEPEST:
        refuse("an expression is nested too deeply")
    text = quotes.restore(ast.unparse(tree))
    if (constant := _constant(tree)) is not None:
        return Node("constant", text, constants=(constant,))
    operands: list[ast.expr]
    match tree:
        case ast.Name(id=name):
            return Node("column", text, constants=(quotes.restore(name, ""),))
        case ast.Call():
            return _call(tree, text, quotes, depth)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            operation, operands = "-", [ast.Constant(0), operand]
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            operation, operands = _OPERATORS[type(op)], [left, right]
        case ast.Compare(left, [test], [right]) if type(test) in _OPERATORS:
            operation, operands = _OPERATORS[type(test)], [left, right]
        case _:
            refuse(
                f'"{text}" is not allowed. Use columns, numbers, arithmetic, comparisons and the '
                f"transforms {', '.join(ARGUMENTS)}. Put an unusual column name in `backticks`"
            )
    return Node(operation, text, tuple(_node(each, quotes, depth + 1) for each in operands))


def _constant(tree: ast.expr) -> float | str | None:
    match tree:
        case ast.Constant(value=str(text)):
            return text
        case ast.Constant(value=int(number) | float(number)) if math.isfinite(number):
            return float(number)
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int(number) | float(number))):
            return -float(number) if math.isfinite(number) else None
    return None


def _call(tree: ast.Call, text: str, quotes: Quotes, depth: int) -> Node:
    name = quotes.restore(ast.unparse(tree.func))
    if name.startswith("np.") and name[3:] in _NUMPY:
        name = name[3:]
    if name not in ARGUMENTS:
        refuse(f'"{name}" is not an allowed transform; {suggest(name, ARGUMENTS)}'.rstrip("?"))
    rest = tree.args[1:]
    if name == "C" and len(rest) == 1:
        match rest[0]:
            case ast.Call(func, [base], []) | ast.Call(func, [], [ast.keyword("base", base)]) if (
                ast.unparse(func) in ("contr.treatment", "Treatment")
            ):
                rest = [base]
    constants = tuple(each for each in map(_constant, rest) if each is not None)
    if tree.keywords or not tree.args or len(constants) < len(rest) or not _suits(name, constants):
        other = " or C(x, contr.treatment('reference'))" if name == "C" else ""
        refuse(
            f'"{text}" must be written {name}({ARGUMENTS[name]}){other}, with constants after x. '
            "Limits and edges must rise, and a share lies between 0 and 0.5"
        )
    return Node(name, text, (_node(tree.args[0], quotes, depth + 1),), constants)


def _suits(name: str, constants: tuple[float | str, ...]) -> bool:
    numbers = [each for each in constants if isinstance(each, float)]
    rising = len(numbers) == len(constants) and numbers == sorted(set(numbers))
    count = len(constants)
    return {
        "clip": rising and count == 2,
        "winsorize": rising and count == 1 and 0 < numbers[0] < 0.5,
        "bands": rising and count >= 1,
        "fill": count == 1,
        "merge": count >= 2,
        "C": count <= 1,
    }.get(name, count == 0)
