import pytest
from pydantic import ValidationError

from tailwatch.intake.portfolio import (
    PortfolioOptions,
    SectorMap,
    portfolio_template,
    rating_scale_template,
    read_portfolio,
    read_rating_scale,
    read_sector_map,
    sector_map_template,
)
from tests.intake.files import refusal, saved


def sector_map(**codes):
    return SectorMap(
        rules=[{"sector": name, "codes": each.split()} for name, each in codes.items()]
    )


MAP = sector_map(farm="01-03", industry="10-33 C", food="10-12", bread="10.71", four="4*")


@pytest.mark.parametrize(
    ("code", "sector"),
    [
        *[("10.71", "bread"), ("10710", "bread"), ("C10.7", "food"), ("13.10", "industry")],
        *[("C", "industry"), ("1.11", "farm"), ("47.11 Retail", "four"), ("34", None)],
    ],
)
def test_the_most_specific_rule_wins(code, sector):
    assert MAP.matcher()(code) == sector


@pytest.mark.parametrize(
    ("first", "second", "fault"),
    [
        ("10-20", "15-25", "same code"),
        ("47.1", "471", "same code"),
        ("33-10", "50", "backwards"),
        ("5", "50", "one digit"),
    ],
)
def test_unclear_rules_are_refused(first, second, fault):
    with pytest.raises(ValidationError, match=fault):
        sector_map(a=first, b=second)


def test_unmatched_exposure_is_kept_and_said(tmp_path):
    source = saved(tmp_path, "sni,exposure\n01110,1\n68201,20\n,300\n")
    portfolio = read_portfolio(source, PortfolioOptions(sector_map=MAP))
    assert portfolio.table["sector"].to_list() == ["farm", "(unmatched)", "(unmatched)"]
    assert portfolio.table["sector_code"].to_list() == ["01110", "68201", None]
    assert portfolio.unmatched_exposure == 320
    assert '"68201" (20.00)' in portfolio.notices[-1]


def test_a_lost_leading_zero_does_not_turn_farms_into_breweries(tmp_path):
    source = saved(tmp_path, "sni,exposure\n1110,1\n10710,2\n")
    assert refusal(read_portfolio, source, PortfolioOptions(sector_map=MAP)).choices == ("5", "0")
    portfolio = read_portfolio(source, PortfolioOptions(sector_map=MAP, sector_code_digits=5))
    assert portfolio.table["sector"].to_list() == ["farm", "bread"]


def test_a_scale_fills_in_missing_pds_only(tmp_path):
    scale, _ = read_rating_scale(saved(tmp_path, "Riskklass;PD (%)\nA;0,07\nB-;5\n"))
    options = PortfolioOptions(rating_scale=scale)
    tape = "rating,exposure,pd\na,1,\nB−,1,n/a\nZ,1,0.2\n"
    assert read_portfolio(saved(tmp_path, tape), options).table["pd"].to_list() == [
        0.0007,
        0.05,
        0.2,
    ]
    problem = refusal(read_portfolio, saved(tmp_path, tape + "Z,1,\n"), options)
    assert (problem.row, problem.code) == (5, "unknown_rating")


def test_faults_in_lookup_files_name_their_row(tmp_path):
    assert refusal(read_rating_scale, saved(tmp_path, "rating,pd\nA,0.1\na,0.2\n")).row == 3
    assert refusal(read_sector_map, saved(tmp_path, "from,to,sector\n10,33,a\n47,45,b\n")).row == 3


def test_the_templates_read_back(tmp_path):
    portfolio = read_portfolio(saved(tmp_path, portfolio_template().write_csv()))
    assert (portfolio.exposure, portfolio.notices) == (97_750_000, ())
    scale, _ = read_rating_scale(saved(tmp_path, rating_scale_template().write_csv()))
    assert scale.grades == dict(rating_scale_template().rows())
    sectors, _ = read_sector_map(saved(tmp_path, sector_map_template().write_csv()))
    assert [sectors.matcher()(code) for code in ("41.10", "41.20")] == [
        "Real estate",
        "Construction",
    ]
