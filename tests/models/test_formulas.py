import formulaic
import numpy as np
import pandas
import polars as pl
import pytest

from tailwatch.errors import InputError
from tailwatch.models.formulas import Design, learn_design, parse_formula
from tailwatch.models.formulas.columns import Rows
from tailwatch.spec import parse

RNG = np.random.default_rng(1)
TABLE = {
    "a": RNG.uniform(1, 9, 60).tolist(),
    "net debt": RNG.uniform(1, 9, 60).tolist(),
    "g": RNG.choice(["x", "y:z", "B"], 60).tolist(),
    "h": RNG.choice(["p", "q"], 60).tolist(),
    "year": RNG.choice([9, 10, 2008], 60).tolist(),
    "flag": (RNG.random(60) < 0.5).tolist(),
}


def rows(table):
    frame = pl.DataFrame(table)
    return Rows(frame, np.arange(frame.height) + 2)


def design(formula, table=TABLE):
    return learn_design(parse_formula(formula), rows(table))


@pytest.mark.parametrize(
    "formula",
    [
        "~ 1",
        "a + g + flag + `net debt`",
        "0 + g + h",
        "g*h + a:g - 1",
        "g:h + a",
        "(a + g + h)**2",
        "h/a",
        "a %in% h + {a} + I(a > 3):g",
        "C(year) + C(flag) + log(`net debt`) + I(a**2) + {a / `net debt`}",
        "C(g, contr.treatment('x')) + np.log(a) + np.clip(a,2,5) + center(a):h + scale(`net debt`)",
    ],
)
def test_names_and_values_are_those_of_formulaic_itself(formula):
    expected = formulaic.model_matrix(formula, pandas.DataFrame(TABLE))
    saved = parse(Design, design(formula).model_dump_json())
    assert saved.names == tuple(expected.columns)
    np.testing.assert_allclose(saved.matrix(rows(TABLE)), expected.to_numpy(float), atol=1e-12)


@pytest.mark.parametrize(
    "attack",
    [
        "open('PATH', 'w')",
        "I(open('PATH', 'w').write('x'))",
        "{__import__('pathlib').Path('PATH').touch()}",
        "np.save('PATH', a)",
        "log(a.tofile('PATH'))",
        "C(g, open('PATH', 'w'))",
        "C(g, contr.treatment(open('PATH', 'w')))",
        "clip(a, 0, open('PATH', 'w'))",
        "I([open('PATH', 'w') for _ in a])",
        "I((lambda: open('PATH', 'w'))())",
        "I(f\"{open('PATH', 'w')}\")",
        "`open`('PATH', 'w')",
        "I(a.__class__)",
        "I(a[0])",
        "Q('a')",
    ],
)
def test_code_is_refused_on_either_side_and_in_a_saved_design(attack, tmp_path):
    attack = attack.replace("PATH", (tmp_path / "made").as_posix())
    for formula in (f"a ~ {attack}", f"{attack} ~ a"):
        with pytest.raises(InputError, match="In the formula"):
            parse_formula(formula)
    saved = design("a").model_dump()
    saved["factors"]["a"]["expression"] = attack
    with pytest.raises(InputError, match="In the formula"):
        parse(Design, saved)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("a ~ net debt", "backticks"),
        ("a ~ (g", "syntax"),
        ("a ~ .", "name the columns"),
        ("a ~ g | h", "not allowed"),
        ("a ~ g ~ h", "In the formula"),
        ("a ~ 2:g", "I.2 . x."),
        ("", "In the formula"),
        ("a ~ (g + h)**99", "2 or 3"),
        ("a ~ " + "*".join(f"x{i}" for i in range(40)), "too many terms"),
        ("a ~ yaer", 'did you mean "year"'),
        ("a ~ log(g)", "where a number is needed"),
        ("a ~ clip(a, 2, 1)", "must rise"),
        ("a ~ log(year - 9)", r"row \d+, column .year.: log\(year - 9\) is not defined for 0"),
        ("a ~ I(a + 9**9**9**9)", "not defined"),
        ("a ~ merge(g, 'x', 'b')", '"b" is no category'),
    ],
)
def test_faults_are_explained(formula, message):
    with pytest.raises(InputError, match=message):
        design(formula)


def test_new_rows_get_the_bounds_and_levels_of_the_old():
    old = {"x": [*map(float, range(101)), None], "x y": [2.0] * 102, "x y z": [8.0] * 102}
    formula = "0 + fill(winsorize(x, 0.1), 0) + missing(x) + I(`x y z`/`x y`) + bands(`x y`, 2, 3)"
    new = {"x": [-5.0, 500.0, None], "x y": [1.0, 2.0, 4.0], "x y z": [8.0] * 3}
    assert design(formula, old).matrix(rows(new)).tolist() == [
        [10, 0, 8, 1, 0, 0],
        [90, 0, 4, 0, 1, 0],
        [0, 1, 2, 0, 0, 1],
    ]


def test_unknown_categories_and_missing_covariates_are_named():
    learnt = design("a + h + flag")
    good = {"a": [1, 2], "h": ["p", "q"], "flag": ["Ja", "False"]}
    assert learnt.matrix(rows(good)).tolist() == [[1, 1, 0, 1], [1, 2, 1, 0]]
    for change, message in (
        ({"h": ["p", "r"]}, 'row 3, column "h": the model does not know the category "r"'),
        ({"h": [None, "p"]}, 'row 2, column "h": is empty'),
        ({"a": [1.0, None]}, 'row 3, column "a": is empty'),
        ({"a": ["1", "1.234"]}, 'row 3, column "a": "1.234" is text'),
    ):
        with pytest.raises(InputError, match=message):
            learnt.matrix(rows(good | change))
