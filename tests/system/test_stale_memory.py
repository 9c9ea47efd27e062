"""Memory that optimised code has yet to store to is hidden from every reader until then."""

import json

import pytest

from support.building import COMPILERS
from support.places import PROGRAMS, line_of

SOURCE = PROGRAMS / "lagging.c"
IN_LOOP = f"{SOURCE.name}:{line_of(SOURCE, 'int share')}"
MISSING = {"missing": "optimized out"}


def printed(ctrace, expression, *moment):
    return json.loads(ctrace.run("print", "--json", expression, *moment).stdout)["data"]


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("options", [[], ["--last", "50"], ["--memory", "near"]], ids=str)
def test_far_into_a_run(build, ctrace, compiler, options):
    program = build(SOURCE, "-O2", compiler=compiler)
    done = ctrace.record("--compress", *options, program, "100000", "-1")
    last_turn = ["--at", IN_LOOP, "--visit", "-1"]
    assert printed(ctrace, "total", *last_turn) == MISSING
    assert printed(ctrace, "*&total + 1", *last_turn) == MISSING
    assert printed(ctrace, "before", *last_turn) == 3
    place = f"{SOURCE.name}:{line_of(SOURCE, 'printf')}"
    assert printed(ctrace, "total", "--at", place, "--visit", "1") == int(done.stdout)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_at_a_crash(build, ctrace, compiler):
    done = ctrace.record(build(SOURCE, "-O2", compiler=compiler), "10", "4")
    assert "total = <optimized out>" in done.stderr
    assert "before = 3" in done.stderr
    assert printed(ctrace, "total") == MISSING


def test_history_ends_with_the_store_that_was_made(build, ctrace):
    done = ctrace.record(build(SOURCE, "-O2"), "10", "-1")
    rows = map(json.loads, ctrace.run("history", "--json", "total").stdout.splitlines())
    values = [row["value"] for row in rows if row["value"] != "<optimized out>"]
    assert values == ["7", done.stdout.decode().strip()]
