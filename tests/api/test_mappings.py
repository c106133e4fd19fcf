"""A bank's saved mapping is used for its next tape, but never against what that tape shows."""

import pytest

from tests.service import answer, problem, send_file, upload

FIRST = "Utnyttjat belopp X;pd;lgd\n1000;0,5;0,4\n3000;0,9;0,4\n"
MAPPING = {"columns": {"exposure": "Utnyttjat belopp X"}, "units": {"pd": "percent"}}
PLAIN = "exposure,pd\n100,0.01\n200,0.02\n"


def test_the_next_tape_is_read_like_the_last_and_that_is_said(client):
    assert problem(send_file(client, "/portfolios", FIRST, bank="A"))["problems"][0]["option"]
    first = upload(client, FIRST, bank="A", options=MAPPING)
    second = upload(client, FIRST, bank="A")
    assert second["summary"] == first["summary"]
    assert second["summary"]["mean_pd"] == pytest.approx(0.008)
    assert second["notices"][0] == (
        'Read with the mapping saved for A: exposure from "Utnyttjat belopp X", pd as percent.'
    )
    problem(send_file(client, "/portfolios", FIRST, bank="B"))
    assert (
        "mapping saved for A"
        in problem(send_file(client, "/portfolios", PLAIN, bank="A"))["detail"]
    )


def test_one_more_option_does_not_drop_the_mapping(client):
    upload(client, FIRST, bank="A", options=MAPPING)
    stored = upload(client, FIRST + "-5;0,5;0,4\n", bank="A", options={"skip_bad_rows": True})
    assert stored["summary"]["mean_pd"] == pytest.approx(0.008)
    assert answer(client.get("/mappings/A"))["content"] == MAPPING


def test_what_suits_one_file_only_is_never_saved(client):
    once = {"sheet": "Q1", "last_row": 2, "skip_bad_rows": True, "as_of": "2025-03-31"}
    assert answer(client.put("/mappings/A", json=MAPPING | once))["content"] == MAPPING
    assert upload(client, FIRST, bank="A")["summary"]["rows"] == 2


CHANGED_TAPES = {
    "decimal": (
        {"decimal": ","},
        "exposure;rating\n1.250;A\n2.500;B\n",
        "exposure,rating\n1.250,A\n2.500,B\n",
        {"decimal": "."},
    ),
    "header_row": (
        {"header_row": 3},
        "Loans\n\n" + PLAIN,
        "exposure,pd\n900,0.01\n" + PLAIN,
        {"header_row": 1},
    ),
    "separator": ({"separator": ";"}, PLAIN.replace(",", ";"), PLAIN, {"separator": ","}),
    "encoding": (
        {"encoding": "cp1252"},
        "sector,exposure\nSkog å trä,1\n".encode("cp1252"),
        "sector,exposure\nSkog å trä,1\n".encode(),
        {"encoding": "utf-8"},
    ),
    "sector_code_digits": (
        {"sector_code_digits": 5, "sector_map": {"rules": [{"sector": "A", "codes": ["47"]}]}},
        "nace,exposure\n47110,1\n",
        "nace,exposure\n4711,1\n",
        {"sector_code_digits": 0},
    ),
    "units.pd, by level": (
        {"units": {"pd": "percent"}},
        "exposure,pd\n100,0.5\n200,0.9\n",
        "exposure,pd\n100,0.005\n200,0.009\n",
        {"units": {"pd": "fraction"}},
    ),
    "units.pd, by header": (
        {"units": {"pd": "percent"}},
        "exposure,pd\n100,5\n200,9\n",
        "exposure,PD (bps)\n100,5\n200,9\n",
        {"units": {"pd": "basis-points"}},
    ),
    "units.lgd": (
        {"units": {"lgd": "percent"}},
        "exposure,lgd\n100,45\n200,60\n",
        "exposure,lgd\n100,0.45\n200,0.6\n",
        {"units": {"lgd": "fraction"}},
    ),
    "units.maturity": (
        {"units": {"maturity": "months"}},
        "exposure,term\n100,12\n200,24\n",
        "exposure,term (years)\n100,1\n200,2\n",
        {"units": {"maturity": "years"}},
    ),
    "columns.lgd": (
        {"columns": {"lgd": None}},
        PLAIN,
        "exposure,pd,LGD\n100,0.01,0.9\n200,0.02,0.9\n",
        {"columns": {"lgd": "LGD"}},
    ),
}


@pytest.mark.parametrize("case", CHANGED_TAPES)
def test_a_tape_that_has_changed_is_asked_about(client, case):
    saved, first, changed, settling = CHANGED_TAPES[case]
    upload(client, first, bank="A", options=saved)
    upload(client, first, bank="A")
    (asked,) = problem(send_file(client, "/portfolios", changed, bank="A"))["problems"]
    assert (asked["code"], asked["option"]) == ("contrary_evidence", case.partition(",")[0])
    assert "saved mapping" in asked["cause"]
    settled = upload(client, changed, bank="A", options=settling)
    assert upload(client, changed, bank="A")["table_sha256"] == settled["table_sha256"]


def test_a_column_that_was_set_aside_on_purpose_stays_so(client):
    options = {"columns": {"pd": None}, "rating_scale": {"grades": {"A": 0.03}}}
    tape = "exposure,pd,rating\n100,0.01,A\n"
    upload(client, tape, bank="A", options=options)
    assert upload(client, tape, bank="A")["summary"]["mean_pd"] == 0.03


def test_options_sent_with_a_staged_upload_are_used_as_previewed_and_doubts_are_said(client):
    upload(client, FIRST, bank="A", options=MAPPING)
    staged = answer(send_file(client, "/uploads", "exposure,pd,lgd\n100,0.5,0.45\n"), 201)
    options = {"units": {"lgd": "percent"}}
    doubt = 'The option units.lgd is "percent", but then no LGD is above 1%.'
    preview = answer(client.post(f"/uploads/{staged['id']}/portfolio-preview", json=options))
    assert doubt in preview["notices"]
    body = {"upload_id": staged["id"], "name": "Q2", "bank": "A", "options": options}
    stored = answer(client.post("/portfolios/from-upload", json=body), 201)
    assert stored["options"] == options
    assert stored["notices"][0].startswith("Not used from the mapping saved for A: ")
    assert stored["notices"][1] == doubt
    assert "50%, against 0.8%" in stored["notices"][2]
