"""One thing of every kind that is stored, from small generated data, put in as a user would."""

import json

import polars as pl
from sqlalchemy import update

from tailwatch.demo import durations
from tailwatch.store.tables import Base
from tests import economies, lenders, panels, policy_rules
from tests.service import answer, send_file

TAPE = "id,borrower,bank,sector,rating,exposure,pd,lgd,count,x\n" + "".join(
    f"{i},Firm {i},{('North', 'Söder')[i % 2]},{('retail', 'building')[i % 3 % 2]},"
    f"{'AB'[i % 5 % 2]},{100 + 7 * i},0.0{1 + i % 4},0.{4 + i % 2},1,{i % 7 / 3 - 1:.2f}\n"
    for i in range(30)
)
TAPE += "30,,North,retail,A,2000,0.02,0.4,50,0\n31,,Söder,building,B,3000,0.03,0.5,inf,0\n"
CAPITAL = [
    {"bank": "North", "cet1": 600, "rwa": 5000, "as_of": "2024-12-31"},
    {"bank": "Söder", "cet1": 500, "total_assets": 8000, "pre_provision_income": 40},
]
PRESETS = {
    "rating-scales": {"grades": {"A": 0.01, "B": 0.03}},
    "sector-maps": {"rules": [{"sector": "retail", "codes": ["45-47"]}]},
    "mappings": {"decimal": ".", "units": {"pd": "fraction"}},
}
FACTOR = {
    "kind": "factor",
    "asset_correlation": {"retail": 0.15, "building": "basel"},
    "sector_correlation": 0.5,
}
PUBLISHED = {
    "kind": "hazard",
    "formula": "~ x",
    "frequency": "annual",
    "coefficients": {"Intercept": -4, "x": 0.5},
    "variance": 0.2,
}
SCENARIO = {
    "name": "Generated slump",
    "path": {"series": [{"name": "rate", "frequency": "quarterly", "values": {"2025Q1": 3.0}}]},
    "shocks": [{"variable": "gdp", "values": [-2, -1], "given_as": "deviation"}],
    "lgd": 0.55,
}
LOGIT = {"name": "arrears", "source": "retail", "steps": [{"kind": "logit", "rate_in": "fraction"}]}
SPECS = {
    "var": {"variables": ["gdp", "rate"], "lags": 1},
    "sector-macro": {"rates": ["retail", "building"], "macro": ["gdp", "rate"], "lags": 1},
    "vecm": {"variables": [LOGIT, "gdp", "rate"], "lags": [1], "rank": 1},
    "policy-rate": policy_rules.SPEC,
    "hazard": panels.LEAST | {"macro": ["gdp", "rate"]},
    "selection-probit": lenders.PROBIT,
    "selection-survival": lenders.SURVIVAL,
    "duration": durations.SPEC.model_dump(mode="json")
    | {"formula": "~ log(income)", "competing_formula": "~ 1"},
}
FEW = {"draws": 1000, "levels": [0.9]}
CHECKS = {
    "sector-macro": {
        "search": {"horizon": 2, "keep": 2},
        "backtest": {"last": "2023Q4", "horizon": 4},
    },
    "vecm": {
        "restrictions": {"exclude": ["rate"]},
        "stability": {"least_share": 0.9},
        "impulse-responses": {"horizon": 4, "draws": 100},
        "forecast": {"horizon": 2},
        "evaluation": {"horizon": 2, "first_origin": "2021Q4"},
        "lags": {"horizon": 2, "first_origin": "2021Q4", "longest": 1},
    },
    "policy-rate": {"out-of-sample": {"first": "2004-01"}},
    "hazard": {"variants": {}, "out-of-time": {}, "industry-effects": FEW},
    "selection-probit": {
        "threshold-sweep": FEW | {"cutoffs": [0.2, 0.4]},
        "efficient-book": FEW,
    },
    "duration": {"profit": {"amount": 5000, "interest_rate": 0.12, "term_months": 24}},
}
RUN = {"draws": 4000, "levels": [0.99]}


def histories():
    first = pl.col("quarter").str.slice(0, 4).cast(int) + 21
    panel = panels.panel(loans=20).with_columns(
        quarter=pl.format("{}{}", first, pl.col("quarter").str.slice(4)),
        sector=pl.col("sector").replace({"A": "retail", "B": "building"}),
    )
    lives = durations.consumer_loans(400).select("income", "weeks_from", "weeks_to", "status")
    return {"hazard": panel, "selection": lenders.lender(500), "duration": lives}


class Contents:
    """`paths` lead to what is stored, and `questions` are (path, body) to work out from it."""

    def __init__(self, site):
        self.site, self.client, self.paths, self.questions = site, site.client, [], []
        self._add_inputs()
        self._add_models()
        self._add_runs()

    def _keep(self, path, response):
        id = answer(response, 201)["id"]
        self.paths.append(f"{path}/{id}")
        return id

    def _run(self, path, **body):
        self.paths.append(started := self.site.start(path, **body))
        return self.site.finish(started)["id"]

    def _send(self, path, content, **fields):
        return send_file(self.client, path, content, "generated.csv", **fields)

    def _add_inputs(self):
        answer(self._send("/series", economies.as_csv(economies.economy(60))), 201)
        answer(self._send("/series", policy_rules.as_csv(policy_rules.bank(60))), 201)
        self._mark_as_generated()
        recipe = {"source": "rate", "steps": [{"kind": "difference"}]}
        answer(self.client.post("/series/derived", json={"name": "move", "recipe": recipe}), 201)
        self.paths += [f"/series/{each['id']}" for each in self.site.get("/series")["items"]]
        amounts = {"currency": "SEK", "unit": "million", "as_of": "2024-12-31"}
        self.tape = self._keep("/portfolios", self._send("/portfolios", TAPE, **amounts))
        self.histories = {
            name: self._keep(
                "/histories", self._send("/histories", e.write_csv(float_precision=3), name=name)
            )
            for name, e in histories().items()
        }
        self.scenario = self._keep("/scenarios", self.client.post("/scenarios", json=SCENARIO))
        answer(self.client.post("/banks", json=CAPITAL), 201)
        for kind, content in PRESETS.items():
            answer(self.client.put(f"/{kind}/Generated", json=content))
        self.paths += [f"/portfolios/{self.tape}/rows", "/banks", *(f"/{e}" for e in PRESETS)]
        self._mark_as_generated()

    def _add_models(self):
        self.models, scored = {}, {"portfolio_id": self.tape, "macro_beyond_data": "hold"}
        for kind, spec in SPECS.items():
            history = self.histories.get(kind.partition("-")[0])
            asked = {"name": f"Generated {kind}", "spec": spec | {"kind": kind}}
            self.models[kind] = id = self._run("/models", **asked, history_id=history)
            for procedure, options in CHECKS.get(kind, {}).items():
                self._run(f"/models/{id}/checks", procedure=procedure, options=options)
            if kind == "hazard":
                self.questions.append((f"/models/{id}/scores", scored))
            elif history:
                self.questions.append((f"/models/{id}/scores/applicants", {"history_id": history}))
        typed = send_file(self.client, "/models/import", json.dumps(PUBLISHED), "Generated.json")
        id = self.models["published-hazard"] = self._keep("/models", typed)
        self.questions.append((f"/models/{id}/scores", scored))
        self._mark_as_generated()

    def _add_runs(self):
        tape, both = {"portfolio_id": self.tape}, {"scenario_ids": [None, self.scenario]}
        self._run("/simulations", **tape, **RUN, model=FACTOR)
        for kind in "sector-macro", "hazard", "vecm":
            self._run("/stress-tests", **tape, **both, **RUN, model_id=self.models[kind], horizon=2)
        asked = {"model_id": self.models["sector-macro"], "horizon": 2, **both, **RUN}
        study = {"uncertainty": {"outer": 40, "inner": 500}, "scenario_ids": [None]}
        self._run("/stress-tests", **tape, **asked | study)
        asked |= {"portfolio_ids": [self.tape], "name": "Generated exercise"}
        first = self._run("/exercises", **asked)
        self.exercise = self._run("/exercises", **asked, previous_id=first)
        self._run(f"/exercises/{self.exercise}/reverse-stress", amount=300)
        self.questions.append((f"/exercises/{self.exercise}/contributions?by=borrower", None))
        self.queued = self.site.start("/simulations", **tape, **RUN, model=FACTOR)

    def _mark_as_generated(self):
        with self.site.database.begin() as session:
            for table in Base.metadata.tables.values():
                if "generated" in table.c:
                    session.execute(update(table).values(generated=True))
