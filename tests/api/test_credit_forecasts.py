import pytest

from tailwatch.demo.credit_cycle import RATE, SPEC
from tests.credit_forecasts import SERIES, run, vintage
from tests.economies import as_csv
from tests.service import answer, ended, problem, send_file


def test_a_file_of_vintages_goes_to_an_evaluation_and_a_forecast(client):
    answer(send_file(client, "/series", as_csv(SERIES)), 201)
    model = ended(client, "/models", {"name": "Cycle", "spec": SPEC.model_dump(mode="json")})
    checks = f"/models/{model['id']}/checks"
    file = f"published,year,{RATE}\n2024-12-20,2025,3\n2024-12-20,2026,2"
    read = answer(send_file(client, f"{checks}/read-official", file))["content"]
    options = read | {"horizon": 3}
    check = ended(client, checks, {"procedure": "evaluation", "options": options})
    official = [vintage("2024-12-20", **{RATE: {"2025": 3, "2026": 2}})]
    expected = run("evaluation", horizon=3, official=official).horizons[2].rmse
    assert check["result"]["horizons"][2]["rmse"] == pytest.approx(expected)
    check = ended(client, checks, {"procedure": "forecast", "options": options})
    report = answer(client.get(f"{checks}/{check['id']}/report"))
    assert report["key_figures"][2]["label"] == "Semi-endogenous, 2026-03"
    refused = send_file(client, f"{checks}/read-official", file.replace("2024-12-20", "soon"))
    assert "is not a date" in problem(refused)["detail"]
