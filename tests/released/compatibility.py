"""What would break a program that was written against an earlier release. Additions do not."""

import math
from functools import reduce

from tests.released.surface import entries_of

FLOORS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
CEILINGS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def broken_promises(old, new):
    """Of two snapshots. The names of schemas, and all wording, may change."""
    entries = entries_of(new)
    sides = {side: _Comparison(old, new, side == "takes") for side in ("takes", "gives")}
    found = []
    for name, entry in entries_of(old).items():
        if name not in entries:
            found.append(f"{name}: is gone")
            continue
        for side in sides.keys() & entry.keys():
            faults = sides[side].faults(entry[side], entries[name].get(side, {"type": "null"}))
            found += [f"{name} {side}{fault}" for fault in faults]
    return found


class _Comparison:
    def __init__(self, old, new, is_input):
        self.old, self.new, self.is_input, self.known = old, new, is_input, {}

    def faults(self, old, new):
        pair = id(old), id(new)
        if pair not in self.known:
            self.known[pair] = [], old, new  # A schema may hold itself. Kept, so that ids last.
            self.known[pair] = list(self._faults(old, new)), old, new
        return self.known[pair][0]

    def _faults(self, old, new):
        if self.is_input and "default" in old and _lost(old["default"], new.get("default")):
            yield f": the default was {old['default']!r}, and is {new.get('default')!r}"
        before, now = _forms(old, self.old), _forms(new, self.new)
        for form in before:
            alike = [each for each in now if _type(each) in (_type(form), None)]
            if self.is_input and _type(form) == "integer":
                alike += [each for each in now if _type(each) == "number"]
            tried = (list(self._of_form(form, each)) for each in alike)
            yield from min(tried, key=len, default=[f": can no longer be {_type(form)}"])
        if not self.is_input and None not in (types := set(map(_type, before))):
            yield from (f": can now be {_type(each)}" for each in now if _type(each) not in types)

    def _of_form(self, old, new):
        if "const" in new and new["const"] != old.get("const"):
            yield f": can no longer be {old.get('const', 'anything')!r}"
        properties = new.get("properties", {})
        for name, schema in old.get("properties", {}).items():
            faults = self.faults(schema, properties[name]) if name in properties else [": is gone"]
            yield from (f".{name}{fault}" for fault in faults)
        for key in "items", "additionalProperties", "propertyNames":
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from (f"[]{fault}" for fault in self.faults(old[key], new[key]))
        for at, pair in enumerate(
            zip(*(e.get("prefixItems", ()) for e in (old, new)), strict=False)
        ):
            yield from (f"[{at}]{fault}" for fault in self.faults(*pair))
        was, needed = set(old.get("required", ())), set(new.get("required", ()))
        if not self.is_input:
            yield from (
                f".{name}: may now be absent" for name in was - needed if name in properties
            )
            return
        yield from (f".{name}: is now required" for name in needed - was)
        for keys, sign in (FLOORS, 1), (CEILINGS, -1):
            for key in new.keys() & keys:
                if key not in old or sign * new[key] > sign * old[key]:
                    yield f": {key} has tightened to {new[key]}"


def _forms(schema, document):
    """The alternatives that a schema allows, with each value of an enum as one."""
    if "$ref" in schema:
        return _forms(reduce(dict.get, schema["$ref"].split("/")[1:], document), document)
    if alternatives := schema.get("anyOf") or schema.get("oneOf"):
        return [form for each in alternatives for form in _forms(each, document)]
    return [schema | {"const": each} for each in schema["enum"]] if "enum" in schema else [schema]


def _type(form):
    return form.get("type")


def lost_values(old, new, where="", rel=0.0):
    """Where the document `new` does not hold all of `old`. It may have more keys."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key in new:
                yield from lost_values(value, new[key], f"{where}.{key}", rel)
            else:
                yield f"{where}.{key} is gone"
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for at, pair in enumerate(zip(old, new, strict=True)):
            yield from lost_values(*pair, f"{where}[{at}]", rel)
    elif old != new and not _is_near(old, new, rel):
        yield f"{where} was {old!r:.80}, and is {new!r:.80}"


def _lost(old, new):
    return any(lost_values(old, new))


def _is_near(old, new, rel):
    are_numbers = isinstance(old, float) and isinstance(new, float)
    return are_numbers and math.isclose(old, new, rel_tol=rel, abs_tol=rel * 1e-4)
