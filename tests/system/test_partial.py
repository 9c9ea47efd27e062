"""A partial trace never passes for a whole one."""

import json

import pytest

from support.ctrace import assert_mentions
from support.places import PROGRAMS, line_of

SOURCE = PROGRAMS / "long_way.c"
COMMANDS = [
    "show",
    "show --json",
    "show --tree",
    "show --lines",
    "show --entry fetch",
    "history sum",
    "history chosen",
    "check",
    "export appmap -o -",
    "export graphery -o -",
    "export perfetto -o -",
    "export html -o -",
    "export codetracer -o copy",
]


@pytest.fixture
def program(build):
    return build(SOURCE)


def notices(done):
    return [line for line in done.messages if "partial" in line]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--fuel 100", ["step 100", "--fuel", "later died of SIGSEGV"]),
        ("--budget 1500", ["--budget", "later died of SIGSEGV"]),
        ("--last 100", ["--last", "died of SIGSEGV"]),
        ("--skip fetch", ["--skip", "died of SIGSEGV"]),
    ],
)
def test_each_command_says_so_once(ctrace, program, options, words):
    ctrace.record(*options.split(), program, "crash")
    for command in COMMANDS:
        (notice,) = notices(ctrace.run(*command.split()))
        assert_mentions(notice, *words)
    (notice,) = notices(ctrace.run("show", "copy"))
    assert_mentions(notice, *words[-2:])


def test_a_whole_trace_gets_no_notice(ctrace, program):
    ctrace.record("--max-size", "10K", program, "crash")
    for command in COMMANDS:
        done = ctrace.run(*command.split())
        assert (done.status, notices(done)) == (0, []), command


def test_counts_are_called_partial(ctrace, program):
    ctrace.record("--last", "100", program, "plain")
    assert_mentions(ctrace.run("show", "--lines").stderr, "counts are partial")


def findings(ctrace, program, *options):
    for way in ("plain", "other"):
        ctrace.record(*options, program, way, into=way)
    done = ctrace.run("diff", "--json", "plain", "other")
    assert (done.status, len(notices(done))) == (1, 2), done
    return [json.loads(row) for row in done.stdout.splitlines()]


def test_runs_that_agree_up_to_their_cut_are_not_called_equal(ctrace, program):
    assert findings(ctrace, program, "--fuel", "100", "--depth", "0")[-1]["kind"] == "cut"


def test_the_ends_of_two_runs_are_lined_up_by_what_they_dropped(ctrace, program):
    branches = [f for f in findings(ctrace, program, "--last", "100") if f["kind"] == "flow"]
    assert [finding["line"] for finding in branches] == [line_of(SOURCE, '"other"')]
