"""The other tests trust the reader and the expectations to fail when they should."""

import pytest

from support.comparing import first_difference
from support.expectations import expectations_in, unmet
from support.reader import read_events
from support.schema import InvalidTrace, load_json


def type_event(kind, name):
    return {"Type": {"kind": kind, "lang_type": name, "specific_info": {"kind": "None"}, "size": 4}}


def step(line, **more):
    return {"Step": {"path_id": 0, "line": line, **more}}


def call(function):
    return {"Call": {"function_id": function, "args": []}}


def value(**fields):
    return {"Value": {"variable_id": 0, "value": {"type_id": 1, **fields}}}


def number(n):
    return value(kind="Int", i=n)


RETURN = {"Return": {"return_value": {"kind": "None", "type_id": 0}}}
OUTPUT = {"Event": {"kind": 0, "metadata": "stdout", "content": "hi"}}
FUNCTIONS = ["<toplevel>", "main", "helper", "<thread 2>"]


def read(*events, path="/demo.c"):
    opening = [
        {"Path": path},
        *({"Function": {"path_id": 0, "line": 1, "name": name}} for name in FUNCTIONS),
        {"VariableName": "n"},
        *(type_event(30, "None"), type_event(7, "int"), call(0), call(1), step(1)),
    ]
    return read_events([*opening, *events], {})


@pytest.mark.parametrize(
    ("events", "complaint"),
    [
        ([{"ThreadStart": 1}], "kind of event"),
        ([{**step(2), **RETURN}], "one key"),
        ([{"Path": "/a/../b.c"}], "not plain"),
        ([{"Step": {"path_id": 1, "line": 2}}], "not defined"),
        ([step(2), number(1), call(2)], "fresh Step"),
        ([step(2), number(1), number(2)], "two values"),
        ([step(1), call(2), RETURN, OUTPUT], "since the last Return"),
        ([RETURN, RETURN], "without a Call"),
        ([step(2), number(2**63)], "64 bits"),
        ([step(2), value(kind="Char", c="a")], "kind of value"),
        ([step(2), value(kind="Struct", field_values=[])], "type of another kind"),
        ([step(1), call(3)], "inside another"),
        ([step(2, order=5), step(3, order=4)], "backwards"),
    ],
)
def test_the_reader_refuses(events, complaint):
    with pytest.raises(InvalidTrace, match=complaint):
        read(*events)


@pytest.mark.parametrize("text", [b"[NaN]", b'["\\udc80"]', b'["\xff"]', b'["\t"]', b"[{}"])
def test_json_is_read_strictly(workdir, text):
    (workdir / "trace.json").write_bytes(text)
    with pytest.raises(InvalidTrace):
        load_json(workdir / "trace.json")


def test_steps_belong_to_their_threads():
    trace = read(step(2, order=1), RETURN, step(1), call(3), step(1), call(2), step(5, order=0))
    visits = [(each.call.thread, each.call.stack) for each in trace.steps if each.is_visit]
    assert visits == [(1, ["main"]), (2, ["helper"])]


@pytest.mark.parametrize(
    ("written", "holds"),
    [
        ("$hits = 2", True),
        ("$hits = 3", False),
        ("n = 10", False),
        ("n = 1ANY", True),
        ("#1 n = 10", True),
        ("#-1 n = 10", False),
        ("#3 n = ANY", False),
        ("each n = 10; 11", True),
        ("each n = 10", False),
        ("m = absent", True),
        ("n = absent", False),
        ("n->x = 10", False),
        ("type(n) = int", True),
        ('each $stdout = "hi"; ""', True),
        ("$return = open", True),
    ],
)
def test_expectations(workdir, written, holds):
    source = workdir / "demo.c"
    source.write_text(f"//> {written}\ncode();\n")
    first = [step(2), number(10), step(1), call(2), RETURN, step(2, repeated=True), OUTPUT]
    trace = read(*first, step(2), number(11), path=str(source))
    (expectation,) = expectations_in(source)
    assert (unmet(trace, expectation) is None) == holds


def test_traces_differ_except_in_what_varies():
    one, other = read(step(2), number(1)), read(step(2), number(2))
    assert first_difference(one, other)
    assert not first_difference(one, other, {"n"})
    assert first_difference(one, read(step(2)), {"n"})
