"""The whole way has all of memory, and agrees with snapshots and with the process."""

import json

import pytest

from support.agreement import agreement_of
from support.building import COMPILERS
from support.ctrace import OWN_FAILURE, assert_mentions
from support.memory_check import REAL_PROGRAMS
from support.places import PROGRAMS, line_of

FAR, CALLBACKS = PROGRAMS / "far_memory.c", PROGRAMS / "callbacks.cpp"
NEAR = "know for certain only the memory that they reach"
LEVELS = ["-O0", "-O2"]


def scanning_every(visits):
    """Runs that are compared both need it, as the environment moves the stack."""
    return ["env", f"CTRACE_CHECK_EVERY={visits}"]


def history(ctrace, expression):
    done = ctrace.run("history", "--json", expression)
    return [(row["line"], row["value"]) for row in map(json.loads, done.stdout.splitlines())]


def last_values(ctrace, *options):
    steps = ctrace.run("show", "--json", "--steps", "-2:", *options).stdout.splitlines()
    return json.loads(steps[-1])["values"]


@pytest.mark.parametrize("compiler", COMPILERS)
def test_memory_that_no_step_shows_can_be_asked_for(build, ctrace, compiler):
    assert NEAR not in ctrace.record(build(FAR, compiler=compiler)).stderr
    assert history(ctrace, "cells[700]") == [
        (line_of(FAR, "calloc(") + 1, "0"),  # where it is first seen
        (line_of(FAR, "cells[700] = 7"), "7"),
        (line_of(FAR, "memcpy("), "2"),
    ]
    assert history(ctrace, "list" + "->next" * 8 + "->value")[-1] == (line_of(FAR, "= -1"), "-1")
    values = last_values(ctrace, "--depth", "16", "--elements", "2000")
    assert values["cells"] == "&" + str([0] * 699 + [1, 2, 3] + [0] * 298)
    assert "{value: 2, next: &{value: -1, next: NULL}}" in values["list"]


def test_snapshots_alone_mark_what_they_did_not_reach(build, ctrace):
    ctrace.record("--engine", "breakpoint", build(FAR))
    shown = last_values(ctrace, "--depth", "16")["list"]
    assert "<last seen" in shown.partition("value: 6")[0]


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("name", ["example", "fitblk", "gun", "zpipe"])
def test_real_programs_agree_with_snapshots_and_scans(build, ctrace, name, level):
    real = REAL_PROGRAMS[name]
    command = ["--fuel", "4000", build(*real.sources, level, "-w", "-lz"), *real.arguments]
    near = ctrace.record(
        "--engine", "breakpoint", *command, stdin=real.stdin, under=scanning_every(7), into="near"
    )
    whole = ctrace.record(*command, stdin=real.stdin, under=scanning_every(7), into="whole")
    assert (whole.status, whole.stdout) == (0, near.stdout), whole.stderr
    assert ".c:" not in whole.stderr
    found = agreement_of(near.trace, whole.trace)
    assert not found.conflicts
    assert found.lacking < found.values / 1000


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("level", LEVELS)
def test_a_callback_sees_the_frames_of_a_template(build, ctrace, compiler, level):
    program = build(CALLBACKS, level, compiler=compiler)
    near = ctrace.record("--engine", "breakpoint", program, under=scanning_every(50), into="near")
    whole = ctrace.record(program, under=scanning_every(50))
    assert (whole.status, NEAR in whole.stderr) == (0, False), whole.stderr
    found = agreement_of(near.trace, whole.trace)
    assert (found.conflicts, found.lacking) == ([], 0)
    assert found.values > 100


def test_a_template_is_blamed_on_the_line_that_called_it(build, ctrace):
    ctrace.record(build(CALLBACKS))
    assert history(ctrace, "points[19].y")[-1] == (line_of(CALLBACKS, "std::fill"), "4")


def test_a_forced_scan_can_fail(build, ctrace):
    done = ctrace.record(build(PROGRAMS / "odd_writes.c"), "sneak", under=scanning_every(3))
    assert done.status == OWN_FAILURE
    assert_mentions(done.stderr, "has changed unseen")


def test_the_summary_says_why_a_run_fell_to_near(build, ctrace):
    done = ctrace.record(build(PROGRAMS / "two_workers.c", "-pthread"))
    assert_mentions(done.stderr, NEAR, "more than one thread")


def test_rust_stays_whole_though_its_library_lacks_dwarf(build, ctrace):
    source = PROGRAMS / "churn.rs"
    done = ctrace.record("--compress", build(source), under=scanning_every(500))
    assert (done.status, NEAR in done.stderr) == (0, False), done.stderr
    place = f"{source.name}:{line_of(source, 'println!')}"
    row = json.loads(ctrace.run("print", "--json", "far[700]", "--at", place).stdout)
    assert (row["data"], row.get("last_seen")) == (sum(range(3000)) + 4 * 3000, None)


def test_untracked_memory_beside_tracked_memory_is_shown_at_each_visit(build, ctrace):
    source = PROGRAMS / "foreign_pointers.c"
    ctrace.record(build(source), "last", under=["env", "-i", "FIRST=near"])
    place = f"{source.name}:{line_of(source, 'return length')}"
    rows = ctrace.run("print", "--json", "text", "--at", place).stdout.splitlines()
    errors = ["Operation not permitted", "No such file or directory", "No such process"]
    assert [(row["value"], row.get("last_seen")) for row in map(json.loads, rows)] == [
        (f'"{text}"', None) for error in errors for text in ("last", "near", error)
    ]
