"""Signals sent from outside. Those that a program causes itself are in testprogs/signals/."""

import contextlib
import os
import signal
import time

import pytest

from support.places import CTRACE, PROGRAMS, TESTPROGS
from support.processes import finish, read_until, started
from support.reader import read_trace
from support.transparency import FAST_ENGINES

pytestmark = pytest.mark.parametrize("engine", FAST_ENGINES)
each_signal = pytest.mark.parametrize(
    "number", [signal.SIGTERM, signal.SIGHUP], ids=["term", "hup"]
)
each_target = pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["ctrace", "group"])
TIME_FOR_A_DUPLICATE = 0.1


@pytest.fixture
def recording(build, ctrace, engine):
    """Gives ctrace's process once the program has printed its first line."""

    @contextlib.contextmanager
    def recording(name):
        options = ["--engine", engine, "--fuel", "0"]
        command = ["env", "--default-signal", CTRACE, "record", *options, build(PROGRAMS / name)]
        with started(command, cwd=ctrace.workdir) as process:
            read_until(process.stdout.fileno(), b"\n")
            yield process

    return recording


@each_signal
@each_target
def test_a_handled_signal_arrives_once(recording, ctrace, send, number):
    with recording("signal_counter.c") as process:
        send(process.pid, number)
        seen = read_until(process.stdout.fileno(), b"\n")
        time.sleep(TIME_FOR_A_DUPLICATE)
        os.kill(process.pid, signal.SIGUSR2)
        done = finish(process)
    expected = f"got {number}\ngot {signal.SIGUSR2}\n"
    assert (done.status, (seen + done.stdout).decode()) == (0, expected)
    assert read_trace(ctrace.folder).output("stdout") == "ready\n" + expected


@each_signal
@each_target
def test_a_time_out_leaves_a_whole_trace(recording, ctrace, send, number):
    with recording("endless.c") as process:
        send(process.pid, number)
        assert finish(process).status == -number
    trace = read_trace(ctrace.folder)
    assert trace.ending == {"kind": "signal", "signal": number, "name": number.name}
    assert trace.ends_in_error


def test_an_overflow_in_a_thread_is_named(build, ctrace, engine):
    done = ctrace.record("--engine", engine, build(TESTPROGS / "signals/overflow_in_thread.c"))
    assert done.trace.steps[-1].call.function == "descend"
    assert "stack overflow" in done.stderr.lower()
