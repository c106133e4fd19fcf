"""Takes currency signs, per cent signs, brackets and odd characters off a column of numbers."""

import re

import polars as pl

from tailwatch.intake import signs

_SIGN = rf"(?i)^([(+-]?) ?(?:{signs.SCALED_CURRENCY}|{signs.CURRENCY}|%) ?"
_UNIT = rf"(?i) ?(?:{signs.ANY_UNIT})(\)?)$"
_WIDE_SPACES = "\xa0\u202f"
_BARE = "0123456789.,+- " + _WIDE_SPACES


def split_signs(text: pl.Series) -> tuple[pl.Series, pl.Series | None]:
    """Each cell as a minus, digits and marks alone, and the unit that stood beside it."""
    if not text.str.contains(r"[^0-9.,eE +-]|-$").any():
        return text, None
    if simple := _split_one_ending(text) or _split_endings(text):
        return simple
    if (text.str.len_bytes() != text.str.len_chars()).any():
        text = text.str.normalize("NFKC").str.replace_many(
            ["−", "–", "‐", "’", "‘"], ["-", "-", "-", "'", "'"]
        )
    bare = text.str.replace(_SIGN, "${1}").str.replace(_UNIT, "${1}")
    sign = None
    if (bare != text).any():
        sign = text.str.replace(r"[0-9.,]*[0-9](?:[0-9.,' ]|[eE][+-]?[0-9])*", "")
        names = {
            each: signs.same_sign(each.lower().strip("()+- ")) or None
            for each in sign.filter(bare != text).unique().head(1000)
        }
        names = {
            key: name for key, name in names.items() if re.fullmatch(signs.ANY_UNIT, name or "")
        }
        sign = sign.replace_strict(names, default=None, return_dtype=pl.String)
        bare = bare.zip_with(sign.is_not_null(), text)
    if bare.str.contains(r"[)-]$").any():
        # 300,- and 300:- are whole amounts; only 300- is negative.
        bare = bare.str.replace(r"([0-9])(?:([.,])--?|:-)$", "${1}${2}")
        bare = bare.str.replace(r"^\( ?([^+-].*?) ?\)$|^([^+-].*?) ?-$", "-${1}${2}")
    return bare, sign


def common_unit(sign: pl.Series, values: pl.Series) -> tuple[str | None, pl.Series]:
    """The column's unit, and the cells that depart from it."""
    counted = values.is_not_null()
    units = sign.filter(counted & (sign != "%"))
    if units.is_empty():
        return None, counted & False
    unit = units[0] if (units == units[0]).all() else str(units.mode().sort()[0])
    odd = (sign != unit).fill_null(not re.fullmatch(signs.CURRENCY, unit))
    return unit, odd & counted & (values != 0).fill_null(False)


def _split_one_ending(text: pl.Series) -> tuple[pl.Series, pl.Series | None] | None:
    """The commonest case of all: every cell is digits, and then exactly what the first ends in."""
    first = re.fullmatch(r".*[0-9](\D*)", text[0] or "") if len(text) else None
    if not first or not re.fullmatch(f"(?:{signs.ANY_UNIT})?", unit := first[1].strip().lower()):
        return None
    if not text.str.ends_with(first[1]).all():
        return None
    bare = text.str.strip_suffix(first[1])
    if not bare.str.contains(f"^[0-9.,+ {_WIDE_SPACES}-]*[0-9]$").all():
        return None
    sign = pl.select(pl.when(text.is_not_null()).then(pl.lit(signs.same_sign(unit)))).to_series()
    return _with_plain_spaces(bare), sign if unit else None


def _with_plain_spaces(text: pl.Series) -> pl.Series:
    if (text.str.len_bytes() != text.str.len_chars()).any():
        for space in _WIDE_SPACES:
            text = text.str.replace_all(space, " ", literal=True)
    return text


def _split_endings(text: pl.Series) -> tuple[pl.Series, pl.Series] | None:
    """Digits and then any unit, at a fifth of the cost of the patterns."""
    endings = text.str.strip_chars_start(_BARE)
    distinct = endings.unique().drop_nulls()
    if len(distinct) > 20 or not distinct.str.contains(f"(?i)^(?:{signs.ANY_UNIT}|)$").all():
        return None
    bare = _with_plain_spaces(text.str.strip_suffix(endings)).str.strip_chars_end(" ")
    if bare.str.ends_with("-").any():
        return None
    names = {each: signs.same_sign(each.lower()) or None for each in distinct}
    return bare, endings.replace_strict(names, default=None, return_dtype=pl.String)
