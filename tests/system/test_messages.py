"""The progress line and the summary."""

import contextlib
import fcntl
import os
import pty
import re
import signal
import termios

from support.ctrace import assert_mentions
from support.places import CTRACE, PROGRAMS
from support.processes import finish, read_until, started

STDERR = 2


def test_the_summary_gives_steps_size_and_what_to_try(ctrace, count):
    done = ctrace.record(count, "1000", into="counted")
    assert re.search(rf"^ctrace: {len(done.trace.steps):,} steps", done.stderr, re.MULTILINE)
    assert re.search(r"\d ?[kKM]i?B", done.stderr)
    assert_mentions(done.stderr, "counted", "ct replay")
    assert "slow" not in done.stderr


def test_quiet_says_nothing(ctrace, greet):
    done = ctrace.record("-q", greet)
    assert (done.status, done.stdout, done.stderr) == (0, b"hello\n", "")


def test_a_large_trace_gets_a_warning_and_remedies(ctrace, count):
    done = ctrace.record("--fuel", "0", "--max-size", "220M", count, "2000000")
    assert (done.folder / "trace.json").stat().st_size > 210_000_000
    assert_mentions(done.stderr, "CodeTracer", "slow", "--max-size", "--steps")


@contextlib.contextmanager
def recording_on_a_terminal(ctrace, *words):
    """Gives ctrace's process, and the user's end of the terminal that is its stderr."""
    user_end, program_end = pty.openpty()
    termios.tcsetwinsize(program_end, (24, 100))
    try:
        with started(
            ["env", "--default-signal", CTRACE, "record", *words],
            cwd=ctrace.workdir,
            stderr=program_end,
            preexec_fn=lambda: fcntl.ioctl(STDERR, termios.TIOCSCTTY, 0),
        ) as process:
            yield process, user_end
    finally:
        os.close(user_end)
        os.close(program_end)


def test_a_long_recording_shows_progress_on_a_terminal(ctrace, build):
    program = build(PROGRAMS / "endless.c")
    with recording_on_a_terminal(ctrace, program, "slowly") as (process, terminal):
        progress = read_until(terminal, b"steps")
        assert b"\n" not in progress, "progress stays on one line"
        os.write(terminal, b"\x03")
        read_until(terminal, b"SIGINT")
        assert finish(process).status == -signal.SIGINT


def test_there_is_no_progress_in_a_pipe(ctrace, build):
    done = ctrace.record(build(PROGRAMS / "nap.c"))
    assert done.status == 0
    assert not set("\r\x1b") & set(done.stderr)
    assert len(re.findall(r"\d steps", done.stderr)) == 1


def test_quiet_shows_no_progress_on_a_terminal(ctrace, build):
    with recording_on_a_terminal(ctrace, "-q", build(PROGRAMS / "nap.c")) as (process, terminal):
        assert read_until(terminal, b"\n") == b"awake\r\n"
        assert finish(process).status == 0
