"""Describes specs as forms, so that the dashboard offers exactly what the API takes."""

from typing import Any, Literal

from pydantic import JsonValue, TypeAdapter

from tailwatch.api.views import View


class FormField(View):
    name: str
    help: str
    type: Literal["choice", "series", "series-list", "integer", "number", "string"]
    choices: list[str]
    required: bool
    default: JsonValue


class Form(View):
    kind: str
    help: str
    fields: list[FormField]


def forms_of(union: Any) -> list[Form]:
    """One form for each member of a union of flat specs that is told apart by `kind`."""
    schema = TypeAdapter(union).json_schema()
    members = [schema["$defs"][each["$ref"].rsplit("/", 1)[1]] for each in schema["oneOf"]]
    return [
        Form(
            kind=member["properties"]["kind"]["const"],
            help=member["description"],
            fields=[
                _field(name, field, name in member.get("required", []))
                for name, field in member["properties"].items()
                if name != "kind"
            ],
        )
        for member in members
    ]


def _field(name: str, field: dict[str, Any], required: bool) -> FormField:
    value = field.get("anyOf", [field])[0]  # The other of two is null.
    if value["type"] == "array":
        kind: Any = f"{value['items']['format']}-list"
    else:
        kind = "choice" if "enum" in value else value.get("format", value["type"])
    return FormField(
        name=name,
        help=field["description"],
        type=kind,
        choices=value.get("enum", []),
        required=required,
        default=field.get("default"),
    )
