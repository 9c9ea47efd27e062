"""What CodeTracer can parse and draw: the rules for one event or value, apart from its place."""

import base64
import json
from pathlib import Path
from typing import Any

from support.trace import Json

STRUCT_TYPE, LAST_TYPE_KIND, MAX_NESTING = 6, 33, 50
EVENT_KINDS = {0, 1, 2, 3, 4, 5, 9, 10, 11}
CUTS = {"text", "unreadable", "cycle", "elements"}

Fields = dict[str, type | tuple[type, ...]]
EVENT_FIELDS: dict[str, Fields] = {
    "Function": {"path_id": int, "line": int, "name": str},
    "Type": {"kind": int, "lang_type": str, "specific_info": dict, "size": int},
    "Step": {"path_id": int, "line": int},
    "Value": {"variable_id": int, "value": dict},
    "Call": {"function_id": int, "args": list},
    "Return": {"return_value": dict},
    "Event": {"kind": int, "metadata": str, "content": str},
}
TYPE_INFO_FIELDS: dict[str, Fields] = {
    "None": {},
    "Struct": {"fields": list},
    "Pointer": {"dereference_type_id": int},
}
VALUE_FIELDS: dict[str, Fields] = {
    "Int": {"i": int},
    "BigInt": {"b": str, "negative": bool},
    "Float": {"f": (float, int, str)},
    "Bool": {"b": bool},
    "String": {"text": str},
    "Sequence": {"elements": list, "is_slice": bool},
    "Tuple": {"elements": list},
    "Struct": {"field_values": list},
    "Reference": {"dereferenced": dict, "address": int, "mutable": bool},
    "Raw": {"r": str},
    "Error": {"msg": str},
    "None": {},
}
TYPED_VALUE_FIELDS: dict[str, Fields] = {
    kind: {"type_id": int, **fields} for kind, fields in VALUE_FIELDS.items()
}


class InvalidTrace(AssertionError):
    pass


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise InvalidTrace(complaint)


def load_json(path: Path) -> Any:
    """Stricter than Python, which takes NaN and lone surrogates."""

    def reject(word: str) -> None:
        raise ValueError(f"a bare {word}")

    try:
        text = path.read_bytes().decode()
        document = json.loads(text, parse_constant=reject)
        if "\\ud" in text.lower():
            json.dumps(document, ensure_ascii=False).encode()
    except (OSError, ValueError) as error:
        raise InvalidTrace(f"{path.name}: {error}") from None
    return document


def check_fields(body: Json, fields: Fields) -> None:
    for name, kinds in fields.items():
        kind = type(body.get(name))
        if kind is not kinds and not (isinstance(kinds, tuple) and kind in kinds):
            raise InvalidTrace(f"`{name}` is missing or of the wrong type")


def defined(table: list[Any], index: int, what: str) -> Any:
    require(0 <= index < len(table), f"{what} is not defined")
    return table[index]


def check_type(body: Json) -> None:
    info = body["specific_info"]
    require(0 <= body["kind"] <= LAST_TYPE_KIND, "unknown kind of type")
    require(info.get("kind") in TYPE_INFO_FIELDS, "unknown kind of specific_info")
    check_fields(info, TYPE_INFO_FIELDS[info["kind"]])
    for member in info.get("fields", ()):
        check_fields(member, {"name": str, "type_id": int, "offset": int})


def types_named_by(body: Json) -> list[int]:
    info = body["specific_info"]
    if info["kind"] == "Pointer":
        return [info["dereference_type_id"]]
    return [member["type_id"] for member in info.get("fields", ())]


def big_integer(value: Json) -> int:
    magnitude = int.from_bytes(base64.b64decode(value["b"], validate=True), "big")
    return -magnitude if value["negative"] else magnitude


def parts_of(value: Json) -> list[Json]:
    if value["kind"] == "Reference":
        return [value["dereferenced"]]
    parts: list[Json] = value.get("elements") or value.get("field_values") or []
    return parts


def check_marks(value: Json, types: list[Json], nesting: int) -> None:
    """The fields that describe the memory behind a value."""
    points = value["kind"] in ("Reference", "String")
    if "fresh" in value:
        require(points and value["fresh"] is True, "`fresh` is misplaced, or not true")
    if "block" in value:
        check_fields(value, {"block": int})
        placed = points or value["kind"] == "Sequence"
        require(placed and 0 < value["block"] < value.get("address", 2**64), "a wrong `block`")
    if "garbage" in value:
        marks = ("<unset>", "<last seen earlier>")
        require(value.get("msg") in marks, "a value that is certain has `garbage`")
        check_value(value["garbage"], types, nesting + 1)


def check_value(value: Json, types: list[Json], nesting: int = 1) -> None:
    kind = value.get("kind", "")
    require(kind in VALUE_FIELDS, "CodeTracer cannot show this kind of value")
    check_fields(value, TYPED_VALUE_FIELDS[kind])
    declared = defined(types, value["type_id"], "the type")
    require(nesting <= MAX_NESTING, "the value nests too deeply")
    require("cut" not in value or value["cut"] in CUTS, "unknown reason for a cut")
    check_marks(value, types, nesting)
    if kind == "Int":
        require(-(2**63) <= value["i"] < 2**63, "an Int needs more than 64 bits")
    elif kind == "BigInt":
        require(not -(2**63) <= big_integer(value) < 2**63, "a BigInt would fit an Int")
    elif kind == "Reference":
        require(0 <= value["address"] < 2**64, "an address is not an unsigned 64-bit number")
    elif kind == "Struct":
        members = declared["specific_info"].get("fields", ())
        require(declared["kind"] == STRUCT_TYPE, "a Struct has a type of another kind")
        require(len(members) == len(value["field_values"]), "a Struct does not match its type")
    for part in parts_of(value):
        check_value(part, types, nesting + 1)
