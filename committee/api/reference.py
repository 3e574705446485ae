"""The OpenAPI description, rearranged for a person to read."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Any

from committee.api.version1 import api

Json = dict[str, Any]


@dataclass(frozen=True)
class Field:
    name: str
    kind: str
    required: bool
    description: str


@dataclass(frozen=True)
class Operation:
    method: str
    path: str
    description: str
    needs_token: bool
    takes: list[Field]
    gives: list[Field]


@cache
def operations_by_topic() -> dict[str, list[Operation]]:
    description = api.get_openapi_schema()
    shapes = description["components"]["schemas"]
    topics = defaultdict(list)
    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            parameters = [
                Field(p["name"], _kind(p["schema"]), p["required"], p.get("description", ""))
                for p in operation["parameters"]
                if p["in"] != "path"
            ]
            topics[operation["tags"][0]].append(
                Operation(
                    method=method.upper(),
                    path=path,
                    description=operation["description"],
                    needs_token="security" in operation,
                    takes=parameters + _content(operation.get("requestBody", {}), shapes),
                    gives=_content(operation["responses"].get(200, {}), shapes),
                )
            )
    return dict(topics)


def _content(message: Json, shapes: Json) -> list[Field]:
    contents = message.get("content", {}).values()
    return [field for each in contents for field in _fields(each.get("schema", {}), shapes)]


def _fields(shape: Json, shapes: Json, prefix: str = "") -> list[Field]:
    shape = _resolved(shape, shapes)
    fields = []
    for name, declared in shape.get("properties", {}).items():
        inner = _resolved(declared, shapes)
        required = name in shape.get("required", ())
        kind = _kind(inner) + (" or null" if "anyOf" in declared else "")
        fields.append(Field(prefix + name, kind, required, declared.get("description", "")))
        if "items" in inner:
            fields += _fields(inner["items"], shapes, f"{prefix}{name}[].")
        elif isinstance(inner.get("additionalProperties"), dict):
            fields += _fields(inner["additionalProperties"], shapes, f"{prefix}{name}.*.")
        else:
            fields += _fields(inner, shapes, f"{prefix}{name}.")
    return fields


def _resolved(shape: Json, shapes: Json) -> Json:
    shape = (shape.get("anyOf") or shape.get("allOf") or [shape])[0]
    return shapes[shape["$ref"].rpartition("/")[2]] if "$ref" in shape else shape


def _kind(shape: Json) -> str:
    shape = shape.get("anyOf", [shape])[0]
    return " | ".join(shape.get("enum", [])) or shape.get("format") or shape.get("type", "object")
