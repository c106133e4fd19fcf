"""What people and their programs do."""

from tests.in_process import DASHBOARD, connect
from tests.service import answer

PASSWORD = "blåbär horse battery"


def sign_in(app, name, password=PASSWORD, **place):
    browser = connect(app, DASHBOARD, **place)
    return browser.post("/session", json={"name": name, "password": password})


def program(owner, **token):
    made = answer(owner.post("/tokens", json={"name": "batch", **token}), 201)
    client = connect(owner.app, {"Authorization": f"Bearer {made['token']}"})
    client.token = made
    return client


def role(client):
    """None once it is shut out."""
    response = client.get("/session")
    return None if response.status_code == 401 else answer(response)["role"]


def events(admin, **query):
    """Oldest first."""
    return answer(admin.get("/admin/audit", params=query))["items"][::-1]
