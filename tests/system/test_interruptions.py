"""Programs that never end by themselves."""

import contextlib
import os
import signal

import pytest

from support.ctrace import ENGINES, assert_mentions
from support.places import CTRACE, PROGRAMS
from support.processes import finish, read_until, started
from support.reader import read_trace


@pytest.fixture
def spinning(build, ctrace):
    """Records an endless loop. Gives ctrace's process and the program's id once the loop runs."""

    @contextlib.contextmanager
    def spinning(*options):
        program = build(PROGRAMS / "endless.c")
        # A shell ignores SIGINT in what it starts in the background, and the tests may be that.
        command = ["env", "--default-signal", CTRACE, "record", *options, program]
        with started(command, cwd=ctrace.workdir) as process:
            yield process, int(read_until(process.stdout.fileno(), b"\n"))

    return spinning


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)


def assert_reports_the_loop(done):
    assert done.status == -signal.SIGINT
    assert_mentions(done.stderr, "SIGINT", "endless.c:", "spin", "witness", "424242")


@pytest.mark.parametrize("engine", ENGINES)
def test_ctrl_c_shows_where_the_loop_was(spinning, ctrace, engine):
    with spinning("--engine", engine, "--fuel", "0") as (process, _):
        press_ctrl_c(process)
        assert_reports_the_loop(finish(process))
    trace = read_trace(ctrace.folder)
    assert trace.ends_in_error
    assert trace.steps[-1].call.stack == ["main", "spin"]
    assert trace.ending == {"kind": "signal", "signal": 2, "name": "SIGINT"}


@pytest.mark.parametrize("engine", ENGINES)
def test_a_limit_is_reported_at_once_and_ctrl_c_still_reports(spinning, ctrace, engine):
    with spinning("--engine", engine, "--fuel", "20") as (process, _):
        read_until(process.stderr.fileno(), b"--fuel")
        press_ctrl_c(process)
        assert_reports_the_loop(finish(process))
    trace = read_trace(ctrace.folder)
    assert (len(trace.steps), trace.limit, trace.ending["name"]) == (20, "fuel", "SIGINT")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM], ids=["kill", "term"])
def test_the_trace_of_a_killed_program_is_whole(spinning, ctrace, engine, number):
    with spinning("--engine", engine, "--fuel", "0") as (process, pid):
        os.kill(pid, number)
        done = finish(process)
    assert done.status == -number
    assert_mentions(done.stderr, number.name)
    trace = read_trace(ctrace.folder)
    assert trace.ending == {"kind": "signal", "signal": number, "name": number.name}
    assert any(step.value("turn")["i"] == 100 for step in trace.steps if "turn" in step.variables)
