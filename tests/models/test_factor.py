import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tailwatch import FactorModel, InputError, read_model, simulate
from tailwatch.models.factor.correlation import nearest_correlation
from tailwatch.spec import parse
from tests.books import lognormal_book, portfolio

MATRIX = [[1, 0.1, 0.7], [0.1, 1, 0.4], [0.7, 0.4, 1]]


def test_joint_defaults_follow_the_typed_correlations():
    # Two borrowers' assets are bivariate normal with correlation 0.7 * sqrt(0.3 * 0.6).
    model = {"asset_correlation": {"C": 0.3, "B": 0.1, "A": 0.6}, "sector_correlation": MATRIX}
    book = portfolio(sector=["A", "C"], exposure=1, pd=[0.05, 0.1])
    result = simulate(book, model, levels=[0.98], draws=400_000)
    rho = 0.7 * np.sqrt(0.3 * 0.6)
    both = stats.multivariate_normal([0, 0], [[1, rho], [rho, 1]]).cdf(stats.norm.ppf([0.05, 0.1]))
    assert result.levels[0].es == pytest.approx(1 + both / 0.02, abs=4 * result.levels[0].es_se)


def test_every_way_to_write_a_matrix_gives_the_same_run():
    forms = [
        {"sector_correlation": MATRIX, "sectors": ["C", "B", "A"]},
        {"sector_correlation": MATRIX, "asset_correlation": dict.fromkeys("CBA", "basel")},
        {"sector_correlation": {"A": {"B": 0.4, "C": 0.7}, "B": {"C": 0.1}}},
    ]
    runs = [simulate(lognormal_book(100), form, draws=1000).levels for form in forms]
    assert runs[0] == runs[1] == runs[2]


def test_nearest_matrix_is_highams():
    # Higham (2002), section 4, printed to four decimals; ours is also nudged to stay valid.
    nearest = nearest_correlation(np.array([[1.0, 1, 0], [1, 1, 1], [0, 1, 1]]))
    assert nearest[0] == pytest.approx([1, 0.7607, 0.1573], abs=1.5e-4)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.integers(3, 12), st.integers(0, 10**6))
def test_a_refused_matrix_comes_with_one_that_is_accepted(size, seed):
    upper = np.triu(np.random.default_rng(seed).uniform(-1, 1, (size, size)), 1)
    matrix = upper + upper.T + np.eye(size)
    matrix[:3, :3] = [[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]]
    with pytest.raises(InputError, match="not positive semi-definite") as refusal:
        parse(FactorModel, {"sector_correlation": matrix.tolist()})
    offered = refusal.value.problems[0].suggestion
    assert parse(FactorModel, {"sector_correlation": offered}).sector_correlation == offered


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"asset_corelation": 0.2}, 'did you mean "asset_correlation"'),
        ({"asset_correlation": 15}, "15% is 0.15"),
        ({"asset_correlation": 1}, "below 1"),
        ({"asset_correlation": "high"}, 'must be a number, "basel"'),
        ({"asset_correlation": {"A": 0.1, "B": 0.1, "c": 0.1}}, 'sector "C"; did you mean "c"'),
        ({"sector_correlation": 50}, "50% is 0.5"),
        ({"sector_correlation": -0.6}, "lowest possible is -0.5"),
        ({"sector_correlation": MATRIX}, "which row is which sector"),
        ({"sector_correlation": MATRIX, "sectors": ["A", "B"]}, "3 rows, but 2"),
        ({"sector_correlation": [[1, 0.2], [0.3, 1]]}, "row 1, column 2: 0.2 differs"),
        ({"sector_correlation": [[1, 0.2], [0.2, 0.9]]}, "diagonal"),
        ({"sector_correlation": [[1, 0.2]]}, "as many columns as rows"),
        ({"sector_correlation": {"A": {"B": 0.1, "C": 0.1}}}, 'no value for "B" with "C"'),
        ({"kind": "copula"}, "kind"),
        ({"format_version": 2}, "format_version"),
    ],
)
def test_bad_models_are_refused_with_the_cause(model, message):
    with pytest.raises(InputError, match=message):
        simulate(lognormal_book(30), model)


def test_a_portfolio_without_pds_is_refused():
    with pytest.raises(InputError, match="needs a PD"):
        simulate(portfolio(exposure=[1, 2]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_model_file_is_read_as_windows_saves_it(tmp_path, encoding):
    path = tmp_path / "model.json"
    path.write_text('{"kind": "factor", "asset_correlation": {"Övrigt": 0.1}}', encoding)
    assert read_model(path).asset_correlation == {"Övrigt": 0.1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"kind": "factor",\n}', "model.json: line [12], column"),
        ('{"asset_correlation": {"A": 0.1, "A": 0.2}}', '"A" is given twice'),
        ('{"asset_correlation": NaN}', "must be a number"),
    ],
)
def test_a_broken_model_file_is_named(tmp_path, text, message):
    (tmp_path / "model.json").write_text(text)
    with pytest.raises(InputError, match=message):
        read_model(tmp_path / "model.json")
