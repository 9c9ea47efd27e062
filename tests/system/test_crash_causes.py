"""The crash report names the variable, the cause and the line behind it, or says nothing."""

import re
from dataclasses import dataclass

import pytest

from support.building import COMPILERS
from support.places import PROGRAMS

SOURCE = PROGRAMS / "causes.c"
FLAGS = ("-pthread", "-ftrivial-auto-var-init=uninitialized")


@dataclass
class Case:
    line: int = 0
    cause: str | None = None
    origin: int | None = None


def read_cases() -> dict[str, Case]:
    cases: dict[str, Case] = {}
    current = ""
    for number, text in enumerate(SOURCE.read_text().splitlines(), 1):
        if start := re.match(r"CASE\((\w+)\)", text):
            current = start[1]
        elif mark := re.search(r"[;)}] // (origin|cause|no cause)(?: of (\w+))?(?:: (.*))?$", text):
            case = cases.setdefault(mark[2] or current, Case())
            if mark[1] == "origin":
                case.origin = number
            else:
                case.line, case.cause = number, mark[3]
    return cases


CASES = read_cases()


def reported(done) -> Case:
    """The line that crashed, the cause, and the next line that the report quotes."""
    head = done.stderr.partition("stack, innermost")[0]
    lines = [int(n) for n in re.findall(r"^ctrace:   \S*causes\.c:(\d+)  ", done.stderr, re.M)]
    assert lines, done.stderr
    cause = re.search(r"^ctrace: cause: (.*)$", head, re.M)
    origin = lines[1] if len(lines) > 1 else None
    return Case(lines[0], cause[1].replace(f"causes.c:{origin}", "@") if cause else None, origin)


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("name", CASES)
def test_cause_and_origin(ctrace, build, name, compiler):
    done = ctrace.record(build(SOURCE, *FLAGS, compiler=compiler), name)
    case = CASES[name]
    assert reported(done) == case, done.stderr
    stored = done.trace.steps[-1].events[-1]["content"].partition("; ")[2]
    assert stored == (case.cause or "").replace("@", f"causes.c:{case.origin}")


@pytest.mark.parametrize("options", ["--engine step", "--engine breakpoint", "--last 100"])
@pytest.mark.parametrize(
    "name", ["member", "impossible_function", "in_strlen", "unset_pointer", "double_free"]
)
def test_other_ways_to_record(ctrace, build, name, options):
    assert reported(ctrace.record(*options.split(), build(SOURCE, *FLAGS), name)) == CASES[name]


@pytest.mark.parametrize("flags", ["-static", "-no-pie", "-fPIC"])
@pytest.mark.parametrize("name", ["global", "in_strcpy", "past_array"])
def test_other_builds(ctrace, build, name, flags):
    assert reported(ctrace.record(build(SOURCE, *FLAGS, flags), name)) == CASES[name]


@pytest.mark.parametrize("name", ["in_thread", "in_child"])
def test_threads_and_children(ctrace, build, name):
    assert reported(ctrace.record(build(SOURCE, *FLAGS), name)) == CASES["member"]


@pytest.mark.parametrize("options", ["--discard", "--fuel 1"])
def test_without_the_whole_trace_there_is_no_origin(ctrace, build, options):
    done = ctrace.record(*options.split(), build(SOURCE, *FLAGS), "member")
    assert reported(done) == Case(CASES["member"].line, CASES["member"].cause)


def test_a_block_that_is_reused_after_a_limit_is_not_called_freed(ctrace, build):
    done = ctrace.record("--fuel", "100", build(SOURCE, *FLAGS), "reused_block")
    assert done.trace.limit == "fuel"
    assert reported(done).cause == "node->next is NULL"


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("name", ["global", "of_one_thread", "unmapped_block"])
def test_optimised_code_gets_the_right_cause(ctrace, build, name, compiler):
    done = ctrace.record(build(SOURCE, *FLAGS, "-O2", compiler=compiler), name)
    assert reported(done).cause == CASES[name].cause, done.stderr


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("name", ["impossible_address", "in_strlen", "result_of_call"])
def test_optimised_code_that_hides_its_variable_gets_no_wrong_cause(ctrace, build, name, compiler):
    done = ctrace.record(build(SOURCE, *FLAGS, "-O2", compiler=compiler), name)
    assert done.status < 0, done.stderr
    assert reported(done).cause in (None, CASES[name].cause), done.stderr
