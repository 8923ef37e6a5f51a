"""Listings of JSON schemas: the HTTP API, and files that msgspec reads."""

import msgspec

from tests.surface.compatibility import path

_LIMITS = {"minimum": "min", "minLength": "min", "maximum": "max", "maxLength": "max"}
_JSON_TYPES = {str: "string", int: "integer"}


def alternatives(schema, definitions):
    """The schemas that a value may match, with references followed."""
    if "$ref" in schema:
        return alternatives(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    if "anyOf" in schema:
        return [one for each in schema["anyOf"] for one in alternatives(each, definitions)]
    return [schema]


def values_of(schema, definitions):
    return sorted(v for each in alternatives(schema, definitions) for v in each.get("enum", ()))


def types_of(schema, definitions):
    named = {each["type"] for each in alternatives(schema, definitions) if "type" in each}
    return sorted(named | {_JSON_TYPES[type(v)] for v in values_of(schema, definitions)})


def json_of(content):
    """The schema of an OpenAPI request body or response, if it has one."""
    return content.get("content", {}).get("application/json", {}).get("schema")


def of_schema(name, schema, definitions, *, is_input, required=False):
    """The names of the schemas are left out, since no request or answer holds them."""
    options = alternatives(schema, definitions)
    facts = {}
    if types := types_of(schema, definitions):
        facts["accepts" if is_input else "gives"] = types
    if values := values_of(schema, definitions):
        facts["values"] = values
    if required:
        facts["required" if is_input else "always"] = True
    if is_input:
        facts |= {_LIMITS[k]: v for each in options for k, v in each.items() if k in _LIMITS}
        if "default" in schema:
            facts["default"] = schema["default"]
    yield name, facts
    if tagged := schema.get("discriminator"):
        parts = [(tag, {"$ref": ref}, False) for tag, ref in tagged["mapping"].items()]
    else:
        parts = [part for each in options for part in _parts(each)]
    for key, part, needed in parts:
        yield from of_schema(path(name, key), part, definitions, is_input=is_input, required=needed)


def _parts(schema):
    for key, part in schema.get("properties", {}).items():
        yield key, part, key in schema.get("required", ())
    for at, part in enumerate(schema.get("prefixItems", ())):
        yield f"[{at}]", part, False
    for key, label in (("items", "[]"), ("additionalProperties", "{}")):
        if isinstance(schema.get(key), dict):
            yield label, schema[key], False


def of_struct(name, struct):
    schema = msgspec.json.schema(struct)
    return of_schema(name, schema, schema["$defs"], is_input=True)


def of_openapi(description):
    definitions = description["components"]["schemas"]
    for route, operations in description["paths"].items():
        for method, operation in operations.items():
            name = f"{method.upper()} {route}"
            yield name, {}
            for each in operation.get("parameters", ()):
                key, required = path(name, f"{each['in']} {each['name']}"), each.get("required")
                yield from of_schema(
                    key, each["schema"], definitions, is_input=True, required=required
                )
            if body := operation.get("requestBody"):
                yield from of_schema(
                    path(name, "body"),
                    json_of(body),
                    definitions,
                    is_input=True,
                    required=body["required"],
                )
            for status, response in operation["responses"].items():
                schema = json_of(response) or {}
                yield from of_schema(path(name, status), schema, definitions, is_input=False)
