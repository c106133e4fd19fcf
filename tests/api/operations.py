"""The OpenAPI document's operations, with every place where one names something stored."""

import re
from dataclasses import dataclass, replace

from tests.api.furniture import PRESETS

KIND_OF_FIELD = {
    "upload_id": "uploads",
    "portfolio_id": "portfolios",
    "portfolio_ids": "portfolios",
    "history_id": "histories",
    "model_id": "models",
    "for_model_id": "models",
    "scenario_ids": "scenarios",
    "previous_id": "exercises",
    "workspace_id": "workspaces",
    "workspace_ids": "workspaces",
    "simulation": "simulations",
    "series": "series",
}
"""A field whose name ends in _id must be here, or the walk fails."""
KIND_OF_MODEL = {
    "/applicants": "lender",
    "/scores": "hazard",
    "policy-rate": "rule",
    "/checks": "rule",
}
REQUIRED = {
    "name": "Walked",
    "by": "sector",
    "spec": {"kind": "hazard", "formula": "pd ~ lgd", "period": "id"},
    "procedure": "out-of-sample",
    "book": "actual",
    "amount": 30,
    "scenario": {"name": "Walked"},
    **{field: value for content in PRESETS.values() for field, value in content.items()},
}
"""What a request needs besides its ids, to get as far as looking them up."""


@dataclass(frozen=True)
class Slot:
    place: str
    name: str
    kind: str
    many: bool = False


@dataclass
class Operation:
    method: str
    path: str
    slots: list[Slot]
    query: dict
    body: dict | None
    takes_file: bool

    def __str__(self):
        return f"{self.method} {self.path}"

    def send(self, client, ids, swap=None):
        """With `ids` by kind, except for the slots in `swap`."""
        parts = {"path": {}, "query": dict(self.query), "body": dict(self.body or {})}
        for slot in self.slots:
            id = (swap or {}).get(slot) or ids.get(slot.kind, "0" * 16)
            parts[slot.place][slot.name] = [id] if slot.many else id
        if self.path == "/comparison":
            parts["query"]["simulation"] = [parts["query"]["simulation"], ids["second simulation"]]
        return client.request(
            self.method,
            self.path.replace("/templates/{name}", "/templates/portfolio").format(**parts["path"]),
            params=parts["query"],
            json=None if self.body is None else parts["body"],
            files={"file": ("a.csv", "a,b\n1,2\n")} if self.takes_file else None,
        )


def operations(document):
    schemas = document.get("components", {}).get("schemas", {})
    return [
        _operation(method.upper(), path.removeprefix("/api/v1"), described, schemas)
        for path, methods in document["paths"].items()
        for method, described in methods.items()
    ]


def _operation(method, path, described, schemas):
    in_path = re.findall(r"([\w-]+)/{(\w+)}", path)
    slots = [Slot("path", name, kind) for kind, name in in_path if kind != "templates"]
    query, body = {}, None
    for each in described.get("parameters", []):
        name = each["name"]
        if each["in"] == "query" and (_is_id(name) or name in KIND_OF_FIELD):
            slots.append(Slot("query", name, KIND_OF_FIELD[name]))
        elif each["in"] == "query" and each["required"]:
            query[name] = REQUIRED[name]
    content = described.get("requestBody", {}).get("content", {})
    for media_type, sent in content.items():
        for *outer, name in _id_fields(sent["schema"], schemas):
            assert not outer, f"teach the walk to set {outer} {name} in {path}"
            assert media_type == "application/json", f"teach the walk to set {name} in {path}"
            slots.append(Slot("body", name, KIND_OF_FIELD[name], name.endswith("s")))
        if media_type == "application/json":
            needed = _resolved(sent["schema"], schemas).get("required", [])
            needed = ["amount"] if path.endswith("/reverse-stress") else needed
            body = {name: REQUIRED[name] for name in needed if name in REQUIRED}
    model = next((kind for part, kind in KIND_OF_MODEL.items() if part in path), "models")
    slots = [replace(each, kind=model) if each.kind == "models" else each for each in slots]
    return Operation(method, path, slots, query, body, "multipart/form-data" in content)


def _is_id(name):
    return name.endswith(("_id", "_ids"))


def _resolved(schema, schemas):
    return schemas[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _id_fields(schema, schemas, outer=(), seen=()):
    """At any depth."""
    if not isinstance(schema, dict) or schema in seen:
        return
    seen, schema = (*seen, schema), _resolved(schema, schemas)
    inner = [schema.get("items"), schema.get("additionalProperties")]
    for each in *inner, *schema.get("anyOf", []), *schema.get("oneOf", []):
        yield from _id_fields(each, schemas, outer, seen)
    for name, each in schema.get("properties", {}).items():
        if _is_id(name):
            yield (*outer, name)
        yield from _id_fields(each, schemas, (*outer, name), seen)
