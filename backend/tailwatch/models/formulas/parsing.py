"""A formula's terms. formulaic does the algebra, and is given nothing to evaluate."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from tailwatch.errors import InputError
from tailwatch.models.formulas.expressions import Quotes, parse_expression, refuse

MOST_EXPANDED_TERMS = 2000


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
    quotes = Quotes(text)
    left, right = _sides(quotes)
    outcome = [_factor(factor, quotes)[1] for term in left for factor in term.factors]
    if len(outcome) > 1:
        refuse("the left side must be one column")
    factors: dict[str, str] = {}
    terms = []
    for term in right:
        found = dict(_factor(each, quotes) for each in term.factors if str(term) != "1")
        for name, expression in found.items():
            if factors.setdefault(name, expression) != expression:
                refuse(f'"{name}" is both a column and an expression; rename the column')
        terms.append(tuple(found))
    if not terms:
        refuse("the right side is empty")
    return Formula(outcome[0] if outcome else None, tuple(terms), factors)


def _sides(quotes: Quotes) -> tuple[Any, Any]:
    # formulaic brings pandas, which commands without a formula should not wait for.
    import formulaic
    from formulaic.parser import DefaultFormulaParser

    try:
        if _expansion(DefaultFormulaParser().get_ast(quotes.plain)) > MOST_EXPANDED_TERMS:
            refuse("the products expand to too many terms")
        parsed: Any = formulaic.Formula(quotes.plain)
    except InputError:
        raise
    except Exception as error:  # Its parser raises many types, and each means a faulty formula.
        reason = quotes.restore(re.split(r"\n|\. ", str(error))[0]).rstrip(".")
        refuse(f"the syntax is wrong ({reason}). Put a name with spaces in `backticks`")
    sides = getattr(parsed, "lhs", ()), getattr(parsed, "rhs", parsed)
    if not all(side == () or isinstance(side, formulaic.SimpleFormula) for side in sides):
        refuse('"|" is not allowed')
    return sides


def _expansion(tree: Any) -> float:
    """The most terms that a syntax tree can give, found before any is made."""
    if not hasattr(tree, "operator"):
        return 1
    sizes, symbol = [_expansion(each) for each in tree.args], tree.operator.symbol
    if symbol == ".":
        refuse('"." is not allowed; name the columns')
    if symbol in ("**", "^"):
        power = str(getattr(tree.args[1], "token", ""))
        if power not in ("1", "2", "3"):
            refuse("terms can be raised to 2 or 3 only; for a column's power write I(x**4)")
        return float(sizes[0] ** int(power))
    if symbol in ("*", ":"):
        return sizes[0] * sizes[1] + (sum(sizes) if symbol == "*" else 0)
    return sum(sizes)


def _factor(factor: Any, quotes: Quotes) -> tuple[str, str]:
    """Its name and its checked expression."""
    if factor.eval_method.value == "lookup":
        name = quotes.restore(factor.expr, "")
        return name, f"`{name}`"
    text = quotes.restore(factor.expr)
    if not parse_expression(text).columns:
        refuse(f'"{text}" names no column; for arithmetic write I(2 * x)')
    return text, text
