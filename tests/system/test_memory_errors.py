"""Bad accesses are reported with their lines, and nothing else is called one."""

import json
import re

import pytest

from support.building import COMPILERS
from support.ctrace import assert_mentions
from support.places import PROGRAMS, line_of
from support.processes import run

BAD, ODD = PROGRAMS / "bad_writes.c", PROGRAMS / "odd_writes.c"
FLAGS = ("-w", "-gdwarf-4", "-fno-builtin")  # valgrind cannot read clang's DWARF 5
ON_THE_HEAP = {
    "past": "wrote 4 bytes just past the end of a block of 16, made at {made}",
    "before": "wrote 1 byte just before the start of a block of 100, made at {made}",
    "freed": "wrote 8 bytes into a freed block of 64, made at {made} and freed at {freed}",
    "copied": "wrote 1 byte just past the end of a block of 6, made at {made}, by calling strcpy",
    "printed": "wrote 1 byte just past the end of a block of 4, made at {made}, by calling sprintf",
    "given": "gave strlen a freed block of 100, made at {made} and freed at {freed}",
    "callee": "wrote 4 bytes just past the end of a block of 16, made at {made}",
}
IN_VARIABLES = {
    "global": "wrote 4 bytes just past the end of table, which has 16 bytes",
    "local": "wrote 1 byte just past the end of tag, which has 8 bytes",
}
both_compilers = pytest.mark.parametrize("compiler", COMPILERS)


class Places(dict):
    def __missing__(self, role):
        return f"{BAD.name}:{line_of(BAD, self['case'] + ': ' + role)}"


def errors_in(ctrace):
    objects = map(json.loads, ctrace.run("show", "--json").stdout.splitlines())
    return [
        (step["line"], event)
        for step in objects
        for event in step.get("events", [])
        if event["kind"] == "memory"
    ]


@both_compilers
@pytest.mark.parametrize(("case", "text"), (ON_THE_HEAP | IN_VARIABLES).items())
def test_a_bad_access_is_reported_once_with_its_lines(build, ctrace, compiler, case, text):
    places = Places(case=case)
    done = ctrace.record(build(BAD, *FLAGS, compiler=compiler), case)
    assert done.status == 0
    assert done.stderr.splitlines()[0] == f"ctrace: {places['bad']} {text.format_map(places)}"
    assert [line for line, _ in errors_in(ctrace)] == [line_of(BAD, f"{case}: bad")]


@pytest.mark.parametrize("case", ON_THE_HEAP)
def test_valgrind_names_the_same_line(build, case):
    report = run(["valgrind", "-q", build(BAD, *FLAGS, compiler="gcc"), case]).stderr
    assert re.search(r"bad_writes\.c:\d+", report)[0] == Places(case=case)["bad"]


def test_the_victim_of_an_overflow_is_blamed_on_the_callee(build, ctrace):
    done = ctrace.record(build(BAD, *FLAGS), "callee")
    assert_mentions(done.stderr, "more bad accesses")
    rows = map(json.loads, ctrace.run("history", "--json", "account->balance").stdout.splitlines())
    assert [(row["line"], row["value"]) for row in rows][1:] == [
        (line_of(BAD, "callee: set"), "500"),
        (line_of(BAD, "callee: bad"), "-1"),
    ]


def test_a_later_abort_names_the_first_error(build, ctrace):
    done = ctrace.record(build(BAD, *FLAGS), "aborts")
    assert_mentions(done.stderr, "SIGABRT", f"likely cause: {Places(case='aborts')['bad']} wrote")


def test_keep_failed_keeps_a_run_with_an_error(build, ctrace):
    program = build(BAD, *FLAGS)
    assert ctrace.record("--keep", "failed", program, "past").folder.exists()
    assert not ctrace.record("--keep", "failed", program, "none", into="clean").folder.exists()


@both_compilers
@pytest.mark.parametrize("flags", [["-O0"], ["-O2"], ["-O3", "-march=native"]], ids=" ".join)
def test_odd_writes_are_no_errors_and_work_as_alone(build, ctrace, compiler, flags):
    program = build(ODD, *flags, compiler=compiler)
    done = ctrace.record("--compress", program, under=["env", "CTRACE_CHECK_EVERY=13"])
    assert (done.status, done.stdout) == (0, run([program]).stdout), done.stderr
    assert done.stdout.endswith(b"42 1\n")
    assert "odd_writes.c" not in done.stderr
