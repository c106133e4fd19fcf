"""A formula's terms. formulaic does the algebra, on stand-ins for the factors.

It must never see a user's expression: even its parser evaluates parts of one.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from tailwatch.errors import InputError
from tailwatch.models.formulas.expressions import Quotes, parse_expression, refuse

MOST_EXPANDED_TERMS = 2000
_ALGEBRA = re.compile(r"[-+*/:^~()]+|[0-9]+")
_STAND_IN = re.compile(r"factor_([0-9]+)")


@dataclass(frozen=True)
class Formula:
    outcome: str | None
    """The expression on the left, if there is one."""
    terms: tuple[tuple[str, ...], ...]
    """Each a product of factors, by name. The intercept is the empty product."""
    factors: dict[str, str]
    """Each factor's expression, by its name."""

    @property
    def columns(self) -> tuple[str, ...]:
        """Those that the right side reads."""
        names = (name for each in self.factors.values() for name in parse_expression(each).columns)
        return tuple(dict.fromkeys(names))

    @property
    def outcome_columns(self) -> tuple[str, ...]:
        return parse_expression(self.outcome).columns if self.outcome else ()


@lru_cache(maxsize=256)
def parse_formula(text: str) -> Formula:
    if not text.strip():
        refuse("there is nothing")
    expressions: dict[str, str] = {}
    try:
        left, right = _sides(_with_stand_ins(Quotes(text), expressions))
    except InputError:
        raise
    except Exception as error:  # formulaic raises many types, and each means a faulty formula.
        reason = re.split(r"\n|\. ", str(error))[0].rstrip(".")
        reason = _STAND_IN.sub(lambda match: [*expressions][int(match[1])], reason)
        refuse(f"the syntax is wrong ({reason}). Put a name with spaces in `backticks`")
    names = {f"factor_{at}": name for at, name in enumerate(expressions)}

    def factors_of(term: Any) -> tuple[str, ...]:
        if str(term) != "1" and any(each.expr not in names for each in term.factors):
            refuse("a number cannot be a factor; for arithmetic write I(2 * x)")
        return tuple(names[each.expr] for each in term.factors if each.expr in names)

    outcome = [expressions[name] for term in left for name in factors_of(term)]
    if len(outcome) > 1:
        refuse("the left side must be one column")
    if not (terms := tuple(map(factors_of, right))):
        refuse("the right side is empty")
    factors = {name: expressions[name] for term in terms for name in term}
    return Formula(outcome[0] if outcome else None, terms, factors)


def _with_stand_ins(quotes: Quotes, expressions: dict[str, str]) -> str:
    """Only operators, whole numbers and names of ours. The factors go into `expressions`."""
    # formulaic brings pandas, which commands without a formula should not wait for.
    from formulaic.parser.algos.tokenize import tokenize

    words = []
    for token in tokenize(quotes.plain):
        word, kind = token.token, token.kind and token.kind.value
        if word == ".":
            refuse('"." is not allowed; name the columns')
        if kind in ("name", "python"):
            name, expression = _factor(word, kind, quotes)
            if expressions.setdefault(name, expression) != expression:
                refuse(f'"{name}" is both a column and an expression; rename the column')
            words.append(f"factor_{[*expressions].index(name)}")
        elif (word, kind) == ("in", "operator"):
            words.append("%in%")
        elif _ALGEBRA.fullmatch(word):
            words.append(word)
        else:
            refuse(f'"{word}" is not allowed here. Put an unusual column name in `backticks`')
    return " ".join(words)


def _factor(word: str, kind: str, quotes: Quotes) -> tuple[str, str]:
    """Its name and its checked expression."""
    if kind == "name":
        name = quotes.restore(word, "")
        return name, f"`{name}`"
    node = parse_expression(quotes.restore(word))
    if not node.columns:
        refuse(f'"{node.text}" names no column')
    if node.operation == "column":
        return node.columns[0], f"`{node.columns[0]}`"
    return node.text, node.text


def _sides(algebra: str) -> tuple[Any, Any]:
    import formulaic
    from formulaic.parser import DefaultFormulaParser

    if _expansion(DefaultFormulaParser().get_ast(algebra)) > MOST_EXPANDED_TERMS:
        refuse("the products expand to too many terms")
    parsed: Any = formulaic.Formula(algebra)
    return list(getattr(parsed, "lhs", ())), list(getattr(parsed, "rhs", parsed))


def _expansion(tree: Any) -> float:
    """The most terms that a syntax tree can give, found before any is made."""
    if not hasattr(tree, "operator"):
        return 1
    sizes, symbol = [_expansion(each) for each in tree.args], tree.operator.symbol
    if symbol in ("**", "^"):
        power = str(getattr(tree.args[1], "token", ""))
        if power not in ("1", "2", "3"):
            refuse("terms can be raised to 2 or 3 only; for a column's power write I(x**4)")
        return float(sizes[0] ** int(power))
    if symbol in ("*", ":"):
        return sizes[0] * sizes[1] + (sum(sizes) if symbol == "*" else 0)
    return sum(sizes)
