"""One thing of every kind in a workspace, and the requests that name them."""

import json

from tests import economies
from tests.api.test_hazard_models import PUBLISHED
from tests.lenders import PROBIT, lender
from tests.policy_rules import SPEC as RULE
from tests.policy_rules import as_csv, bank
from tests.service import TAPE, answer, ended, send_file, upload

QUICK = {"draws": 200, "levels": [0.9]}
PRESETS = {
    "rating-scales": {"grades": {"A": 0.01}},
    "sector-maps": {"rules": [{"sector": "Trade", "codes": ["47"]}]},
    "mappings": {"decimal": "."},
}


def furnish(client, label):
    """Their ids, by the word for them in a route. All are named after `label`."""

    def run(path, **body):
        done = ended(client, path, body)
        assert done["status"] == "succeeded", done["error"]
        return done["id"]

    def made(response):
        return answer(response, 201)["id"]

    series = answer(send_file(client, "/series", economies.as_csv(economies.economy(60))), 201)
    answer(send_file(client, "/series", as_csv(bank())), 201)
    book = "bank,sector,exposure,count,pd\n" + f"{label},retail,1000,inf,0.01\n"
    capital = [{"bank": label, "cet1": 120, "rwa": 1000}]
    spec = {"kind": "sector-macro", "rates": ["retail"], "macro": ["gdp"], "lags": 1}
    ids = {
        "series": series["series"]["gdp"],
        "uploads": made(send_file(client, "/uploads", TAPE, f"{label}.csv")),
        "portfolios": upload(client, book, name=label)["id"],
        "histories": made(send_file(client, "/histories", lender(300).write_csv(), name=label)),
        "scenarios": made(client.post("/scenarios", json={"name": label})),
        "banks": answer(client.post("/banks", json=capital), 201)[0]["id"],
        "tokens": made(client.post("/tokens", json={"name": label})),
        "hazard": made(send_file(client, "/models/import", json.dumps(PUBLISHED), name=label)),
        "models": run("/models", name=label, spec=spec),
        "rule": run("/models", name=label, spec={"kind": "policy-rate", **RULE}),
        "workspaces": answer(client.get("/session"))["workspace"]["id"],
    }
    for kind, content in PRESETS.items():
        ids[kind] = answer(client.put(f"/{kind}/{label}", json=content))["name"]
    probit = {"kind": "selection-probit", **PROBIT}
    ids["lender"] = run("/models", name=label, spec=probit, history_id=ids["histories"])
    tape, under = ids["portfolios"], {"model_id": ids["models"], "horizon": 2}
    ids["simulations"] = run("/simulations", name=label, portfolio_id=tape, **QUICK)
    ids["second simulation"] = run("/simulations", name=label, portfolio_id=tape, **QUICK)
    ids["stress-tests"] = run("/stress-tests", name=label, portfolio_id=tape, **under, **QUICK)
    ids["exercises"] = run("/exercises", name=label, portfolio_ids=[tape], **under, **QUICK)
    ids["checks"] = run(f"/models/{ids['rule']}/checks", procedure="out-of-sample")
    reverse = run(f"/exercises/{ids['exercises']}/reverse-stress", amount=30)
    return ids | {"reverse-stress": reverse, "jobs": reverse}
