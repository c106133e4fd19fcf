import pytest

from tests.lenders import SURVIVAL, fitted, lender
from tests.service import answer, ended, send_file


def test_applications_are_fitted_reported_and_exported(client):
    history = answer(send_file(client, "/histories", lender().write_csv(), "lender.csv"), 201)
    spec = SURVIVAL | {"kind": "selection-survival"}
    model = ended(client, "/models", {"name": "Lender", "spec": spec, "history_id": history["id"]})
    assert model["content"]["log_likelihood"] == pytest.approx(fitted(SURVIVAL).log_likelihood)
    report = answer(client.get(f"/models/{model['id']}/report", params={"part": "Findings"}))
    assert report["sections"][0]["table"]["rows"][0][:2] == ["income", "Used in line with its risk"]
    assert client.get(f"/models/{model['id']}/export?format=xlsx").content.startswith(b"PK")
