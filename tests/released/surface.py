"""Everything that outside programs may rely on, as JSON schemas.

An entry is a route, a procedure, a command or a Python name. It `takes` a schema and `gives` one.
"""

import dataclasses
import inspect
import json
from typing import get_args

import typer.main
from pydantic.json_schema import models_json_schema

import tailwatch
from tailwatch.cli.main import app as command_line
from tailwatch.models.fitting import FIT_KINDS
from tailwatch.settings import Settings


def snapshots(openapi):
    """By the name of the file that keeps each."""
    found = {"openapi": openapi, "procedures": procedures(), "commands": commands()}
    return json.loads(json.dumps(found | {"python": python_names(), "settings": settings()}))


def entries_of(snapshot):
    return routes(snapshot) if "openapi" in snapshot else snapshot["entries"]


def record(properties, required=()):
    return {"type": "object", "properties": properties, "required": list(required)}


def routes(document):
    def bodies(message):
        return {kind: each.get("schema", {}) for kind, each in message.get("content", {}).items()}

    def entry(operation):
        parameters = {f"{e['in']} {e['name']}": e for e in operation.get("parameters", [])}
        takes = {name: each["schema"] for name, each in parameters.items()}
        needed = [name for name, each in parameters.items() if each.get("required")]
        if body := operation.get("requestBody"):
            takes["body"] = record(bodies(body))
            needed += ["body"] * body.get("required", False)
        gives = {status: record(bodies(each)) for status, each in operation["responses"].items()}
        gives["operationId"] = {"const": operation["operationId"]}
        return {"takes": record(takes, needed), "gives": record(gives)}

    return {
        f"{method.upper()} {path}": entry(operation)
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def procedures():
    """The OpenAPI document leaves a check's options and result open."""
    named = {
        f"{kind} {name}": {"takes": each.options, "gives": each.result}
        for kind, family in FIT_KINDS.items()
        for name, each in family.procedures.items()
    }
    used = [(model, "validation") for sides in named.values() for model in sides.values()]
    schemas, definitions = models_json_schema(used)
    entries = {
        name: {side: schemas[model, "validation"] for side, model in sides.items()}
        for name, sides in named.items()
    }
    return {"entries": entries, **definitions}


def commands():
    def walk(name, command):
        takes, needed, arguments = {}, [], 0
        for each in command.params:
            is_argument = each.param_type_name == "argument"
            arguments += is_argument
            names = [f"argument {arguments}"] if is_argument else each.opts + each.secondary_opts
            takes |= dict.fromkeys(names, _parameter(each))
            needed += names[:1] * each.required
        yield name, {"takes": record(takes, needed)}
        for word, below in getattr(command, "commands", {}).items():
            yield from walk(f"{name} {word}", below)

    return {"entries": dict(walk("tailwatch", typer.main.get_command(command_line)))}


def _parameter(parameter):
    described = parameter.type_descriptor
    if described.choices:
        schema = {"enum": [getattr(each, "value", each) for each in described.choices]}
    else:
        (kind,) = get_args(described.annotation) or [described.annotation]
        schema = {"type": {int: "integer", float: "number", bool: "boolean"}.get(kind, "string")}
    if not (parameter.multiple or parameter.nargs == -1):
        schema["maxItems"] = 1
    return schema | ({} if parameter.default is None else {"default": parameter.default})


def python_names():
    return {"entries": {name: _python(getattr(tailwatch, name)) for name in tailwatch.__all__}}


def _python(thing):
    if inspect.isclass(thing):
        return {"gives": record({name: {} for name in _attributes(thing)})}
    if not callable(thing):
        return {}
    signature, takes, needed = inspect.signature(thing), {}, []
    for position, each in enumerate(signature.parameters.values(), start=1):
        by_position = {each.POSITIONAL_ONLY: {}, each.POSITIONAL_OR_KEYWORD: {"const": each.name}}
        given = {} if each.default is each.empty else {"default": each.default}
        names = {f"argument {position}": by_position[each.kind]} if each.kind in by_position else {}
        if each.kind is not each.POSITIONAL_ONLY:
            names["any keyword" if each.kind is each.VAR_KEYWORD else each.name] = {}
        takes |= {name: schema | given for name, schema in names.items()}
        needed += list(names) * (not given and each.kind is not each.VAR_KEYWORD)
    return {"signature": str(signature), "takes": record(takes, needed)}


def _attributes(kind):
    if issubclass(kind, Exception):
        return [*vars(kind("An example"))]
    is_plain = dataclasses.is_dataclass(kind)
    return [each.name for each in dataclasses.fields(kind)] if is_plain else [*kind.model_fields]


def settings():
    return {"entries": {f"TAILWATCH_{name.upper()}": {} for name in Settings.model_fields}}
