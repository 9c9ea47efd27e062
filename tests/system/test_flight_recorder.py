"""--last keeps the end of a run, under its callers."""

import signal

import pytest

from support.ctrace import ENGINES, assert_mentions
from support.expectations import reading
from support.places import PROGRAMS, line_of

LATE_CRASH = PROGRAMS / "late_crash.c"

every_engine = pytest.mark.parametrize("engine", ENGINES)


@pytest.fixture
def program(build):
    return build(LATE_CRASH, "-pthread")


def outline(trace):
    """The steps in a form that does not depend on the numbers of definitions."""
    return [
        (
            step.line,
            step.call.stack,
            {name: reading(trace, step, name) for name in step.variables},
            [event["content"] for event in step.events],
        )
        for step in trace.steps
    ]


def assert_is_tail(kept, whole, last):
    """Before the tail come only the open calls, each with the line that made the next."""
    assert kept[-last:] == whole[-last:]
    earlier = (step[:-1] for step in whole[:-last])  # a caller's output is not kept
    assert [step for step in kept[:-last] if step[:-1] not in earlier] == []
    assert len(kept) - last <= 2 * len(whole[-last][1]) + 2


@every_engine
@pytest.mark.parametrize("ending", ["crash", "return"])
def test_the_last_steps_are_the_tail_of_the_whole_trace(ctrace, program, engine, ending):
    whole = ctrace.record("--engine", engine, program, "40", ending)
    steps = outline(whole.trace)
    for last in (1, 2, 3, 7, 8, 9, 10, 11, 100):
        done = ctrace.record("--engine", engine, "--last", str(last), program, "40", ending)
        assert (done.status, done.stdout) == (whole.status, whole.stdout)
        assert_is_tail(outline(done.trace), steps, last)


def test_a_short_run_is_kept_whole(ctrace, program):
    whole = outline(ctrace.record(program, "5", "return").trace)
    for last in (len(whole), 1_000_000_000):
        assert outline(ctrace.record("--last", str(last), program, "5", "return").trace) == whole


@every_engine
def test_callers_keep_their_arguments_and_lines(ctrace, program, engine):
    trace = ctrace.record("--engine", engine, "--last", "20", program, "300", "crash").trace
    assert trace.steps[-1].call.stack == ["main", "descend", "descend", "descend", "grind"]
    calls = [step for step in trace.steps if step.line == line_of(LATE_CRASH, "return depth ?")]
    assert [reading(trace, step, "$arguments") for step in calls] == [
        f'(depth: {depth}, ending: "crash")' for depth in (2, 1, 0)
    ]
    assert [reading(trace, step, "floor") for step in calls] == ["20", "10", "0"]


def test_a_crash_after_millions_of_steps(ctrace, program):
    turns = 1_000_000
    done = ctrace.record("--last", "1000", "--fuel", "10", program, str(turns), "crash")
    trace, total = done.trace, turns * (turns + 1) // 2
    assert (done.status, trace.limit, trace.ends_in_error) == (-signal.SIGSEGV, None, True)
    assert trace.steps[-1].line == line_of(LATE_CRASH, "0x1230")
    assert trace.steps[-1].value("sum")["i"] == total
    assert trace.output("stdout").endswith(f"{total}\n")
    assert 1000 <= len(trace.steps) <= 1012
    assert_mentions(done.stderr, "--last dropped")


@every_engine
def test_the_last_steps_of_all_threads_are_kept(ctrace, program, engine):
    done = ctrace.record("--engine", engine, "--last", "300", program, "200", "crash", "3")
    trace = done.trace
    assert trace.ends_in_error
    assert 300 <= len(trace.steps) <= 350
    returns = trace.visits(LATE_CRASH, line_of(LATE_CRASH, "return sum;"))
    assert {(step.value("sum")["i"], *step.call.stack) for step in returns} == {
        (20100, "in_thread", "descend", "grind")
    }


@every_engine
def test_last_with_an_entry(ctrace, program, engine):
    options = ("--engine", engine, "--entry", "mix")
    whole = outline(ctrace.record(*options, program, "50", "return").trace)
    kept = outline(ctrace.record(*options, "--last", "10", program, "50", "return").trace)
    assert_is_tail(kept, whole, 10)


@pytest.mark.parametrize("threads", ["0", "2"])
def test_memory_does_not_grow_with_the_run(ctrace, program, threads):
    def peak_kilobytes(turns):
        report = ctrace.workdir / "peak"
        under = ["time", "-q", "-f", "%M", "-o", report]
        done = ctrace.record("--last", "1000", program, turns, "return", threads, under=under)
        assert done.status == 0, done.stderr
        return int(report.read_text())

    assert peak_kilobytes("300000") < peak_kilobytes("50000") + 1024
