import json
from pathlib import Path

import pytest

from tests.lenders import PROBIT, SURVIVAL, fitted, lender


@pytest.mark.parametrize(("kind", "spec"), [("probit", PROBIT), ("survival", SURVIVAL)])
def test_applications_are_fitted_and_described(tailwatch, kind, spec):
    lender().write_csv("applications.csv")
    Path("spec.json").write_text(json.dumps(spec))
    line = f"fit selection-{kind} applications.csv --spec spec.json --json --out model.json"
    printed = json.loads(tailwatch(line).stdout)
    assert (printed["kind"], printed["observations"]) == (f"selection-{kind}", 1200)
    assert printed["coefficients"]["rho"]["estimate"] == pytest.approx(fitted(spec).rho)
    assert "in line with" in " ".join(tailwatch("describe model.json").stdout.split())
