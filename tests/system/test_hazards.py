"""Races, and changes that a program makes while ctrace is not watching its system calls."""

import shutil

import pytest

from support.places import CTRACE, PROGRAMS
from support.processes import AS_ORDINARY_USER, run
from support.reader import read_trace
from support.transparency import FAST_ENGINES, record_as_alone

pytestmark = pytest.mark.parametrize("engine", FAST_ENGINES)


@pytest.fixture
def hazards(build):
    return build(PROGRAMS / "hazards.c", "-pthread")


def calls_of(trace, function):
    return sum(call.function == function for call in trace.calls)


def test_an_entry_in_a_library_that_is_opened_again(ctrace, build, hazards, engine):
    library = build(PROGRAMS / "hazards_library.c", "-shared", "-fPIC")
    options = ["--engine", engine, "--entry", "twice"]
    done = record_as_alone(ctrace, options, [hazards, "reopened-library", library])
    assert (done.stdout, calls_of(done.trace, "sum")) == (b"0\n2\n4\n", 3)


@pytest.mark.parametrize(("hazard", "calls"), [("signal-at-entry", 100), ("late-filter", 1)])
def test_an_entry_after_many_system_calls(ctrace, hazards, engine, hazard, calls):
    done = record_as_alone(ctrace, ["--engine", engine, "--entry", "work"], [hazards, hazard])
    assert calls_of(done.trace, "work") == calls


@pytest.mark.parametrize("doing", ["cloning", "forking", "injecting"])
def test_threads_that_are_killed_halfway_leave_nothing_behind(ctrace, hazards, engine, doing):
    for _ in range(10):
        done = ctrace.record("--engine", engine, "--discard", hazards, f"exit-while-{doing}")
        assert (done.status, done.stdout) == (0, b"0\n"), done.stderr


def test_ignored_signals_do_not_put_off_the_timeout_of_a_socket(ctrace, hazards, engine):
    done = record_as_alone(ctrace, ["--engine", engine], [hazards, "socket-timeout"])
    assert done.stdout == b"11 11\n"


def test_an_ordinary_user_records_the_child_of_an_undumpable_process(workdir, hazards, engine):
    workdir.chmod(0o777)
    tracer, program = shutil.copy(CTRACE, workdir), shutil.copy(hazards, workdir)
    command = [tracer, "record", "--engine", engine, program, "undumpable-fork"]
    done = run([*AS_ORDINARY_USER, *command], cwd=workdir)
    assert (done.status, done.stdout) == (0, b"%d\n" % (3 << 8)), done.stderr
    (child,) = read_trace(workdir / "ctrace.data").children.values()
    assert calls_of(child, "work") == 1
