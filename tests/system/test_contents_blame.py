"""A change inside a string or a container is blamed on its own line, not on the declaration."""

import pytest

from support.asking import marked, place, rows
from support.building import COMPILERS
from support.places import PROGRAMS

CPP, RUST = PROGRAMS / "contents.cpp", PROGRAMS / "contents.rs"
IN_NODES = ["list", "hashed", "deque"]
PLACED = [*IN_NODES, "map", "vector", "texts", "text", "wide", "half", "tuple", "box"]
PLACED += ["poked", "any"]


def why(ctrace, source, name):
    return rows(ctrace, "why", name, "--at", place(source, "ends"), "--visit", "1")[0]


def changed_on(ctrace, name):
    """Destructors change it again, so this takes the first change that brings a 9 or a true."""
    changes = rows(ctrace, "history", name)
    return next(row["line"] for row in changes if "9" in row["value"] or "true" in row["value"])


def check(ctrace, source, placed, unplaced):
    lines = {name: marked(source, name) for name in [*placed, unplaced]}
    assert {name: changed_on(ctrace, name) for name in lines} == lines
    assert {name: why(ctrace, source, name)["line"] for name in lines} == {**lines, unplaced: None}


@pytest.mark.parametrize("compiler", COMPILERS)
def test_cpp(build, ctrace, compiler):
    with_wide_strings = ["-fstandalone-debug"] if compiler == "clang" else []
    ctrace.record(build(CPP, "-std=c++17", *with_wide_strings, compiler=compiler))
    check(ctrace, CPP, PLACED, "bits")


def test_rust(build, ctrace):
    ctrace.record(build(RUST))
    check(ctrace, RUST, IN_NODES, "tree")


def test_a_key_in_the_source_is_no_position(build, ctrace):
    ctrace.record(build(CPP))
    assert why(ctrace, CPP, "sum")["operands"] == [{"expression": "vector[0]", "value": "1"}]


def test_a_change_of_the_links_alone(build, ctrace):
    ctrace.record(build(CPP))
    line = marked(CPP, "shortened")
    changes = {row["value"]: row["line"] for row in rows(ctrace, "history", "shortened")}
    assert (changes["[7, 9]"], why(ctrace, CPP, "shortened")["line"]) == (line, line)
    shown = ctrace.run("show", "-v").stdout.decode().splitlines()
    assert [row.split(maxsplit=1)[1] for row in shown if "turned[" in row] == [
        "turned[0] = 2",
        "turned[1] = 1",
    ]
