"""Causes, events and values that take a driver to check."""

import os
import re
import shlex
import signal
import time
from pathlib import Path

import pytest

from support.building import COMPILERS
from support.ctrace import assert_mentions
from support.expectations import expectations_in, unmet
from support.places import CTRACE, PROGRAMS, line_of
from support.processes import TIME_LIMIT, finish, read_until, started
from support.transparency import FAST_ENGINES
from support.values import text_of

DELETES, DEADLOCK = PROGRAMS / "deletes.cpp", PROGRAMS / "deadlock.c"
FUTEX = "202"

each_compiler = pytest.mark.parametrize("compiler", COMPILERS)


@each_compiler
@pytest.mark.parametrize(
    "way, name, first",
    [
        ("one", "one", "first of one"),
        ("row", "row", "first of row"),
        ("copy", "this->held", "in the destructor"),
    ],
)
def test_deleting_twice(ctrace, build, compiler, way, name, first):
    done = ctrace.record(build(DELETES, compiler=compiler), way)
    freed = f"already freed at deletes.cpp:{line_of(DELETES, first)}"
    assert f"cause: double free: {name} points to a block that was {freed}" in done.stderr


@each_compiler
def test_an_overflow_into_a_guard_inside_the_stacks_mapping(ctrace, build, compiler):
    done = ctrace.record(build(PROGRAMS / "guarded_stack.c", "-pthread", compiler=compiler))
    assert_mentions(done.stderr, "SIGSEGV", "stack overflow")


@each_compiler
def test_a_huge_block_in_the_heap_is_not_called_freed(ctrace, build, compiler):
    source = PROGRAMS / "huge_at_page.c"
    done = ctrace.record(build(source, compiler=compiler))
    if done.status == 2:
        pytest.skip("this machine refuses a block of 9 GB")
    assert done.status == 0
    step = done.trace.visits(source, line_of(source, "looked at"))[0]
    assert text_of(done.trace, step.value("huge")).startswith(("&1", "&[1"))


def waiting_threads(parent):
    (child,) = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
    calls = Path(f"/proc/{child}/task").glob("*/syscall")
    return int(child), [each.read_text().split()[:3] for each in calls]


@each_compiler
@pytest.mark.parametrize("signals", ["SIGINT", "SIGTERM SIGCONT"])  # timeout sends these two
def test_a_deadlock_that_is_interrupted(build, workdir, compiler, signals):
    program = build(DEADLOCK, "-pthread", compiler=compiler)
    # A job in the background of a script inherits an ignored SIGINT.
    with started(["env", "--default-signal", CTRACE, "record", program], cwd=workdir) as recorder:
        read_until(recorder.stdout.fileno(), b"ready")
        deadline, earlier = time.monotonic() + TIME_LIMIT, None
        while True:
            child, calls = waiting_threads(recorder.pid)
            if calls == earlier and all(call[0] == FUTEX for call in calls):
                break
            assert time.monotonic() < deadline, calls
            earlier = calls
            time.sleep(0.2)
        for name in signals.split():
            os.kill(child, signal.Signals[name])
        said = finish(recorder).stderr
    line = line_of(DEADLOCK, "&to->lock")
    waits = re.findall(
        rf"thread (\d) is in transfer at \S*:{line}, inside \w+, "
        r"and waits for (\S+), which is held by thread (\d)",
        said,
    )
    assert [(waiting, holder) for waiting, _, holder in waits] == [("2", "3"), ("3", "2")], said
    assert {lock for _, lock, _ in waits} == {"accounts[0].lock", "accounts[1].lock"}
    assert "thread 1 is in main" in said
    assert "deadlock: thread 2 waits for thread 3, which waits for thread 2\n" in said


@each_compiler
def test_any_system_call_that_fails_is_an_event(ctrace, build, compiler):
    source = PROGRAMS / "failures.c"
    steps = ctrace.record(build(source, compiler=compiler)).trace.steps
    assert [(step.line, e["metadata"], e["content"]) for step in steps for e in step.events] == [
        (
            line_of(source, "mkdir("),
            "missing/folder",
            "mkdir failed: No such file or directory (ENOENT)",
        ),
        (line_of(source, "close("), "", "close failed: Bad file descriptor (EBADF)"),
        (line_of(source, "mmap("), "", "mmap failed: Invalid argument (EINVAL)"),
        (line_of(source, "kill("), "", "kill failed: Invalid argument (EINVAL)"),
    ]


@pytest.mark.parametrize("engine", FAST_ENGINES)
@pytest.mark.parametrize("library", ["libstdc++", "libc++"])
def test_the_types_of_both_libraries_read_alike(ctrace, build, library, engine):
    source = PROGRAMS / "libcxx_types.cpp"
    flags = shlex.split(os.environ.get("LIBCXX_FLAGS", "")) if library == "libc++" else []
    if library == "libc++" and not flags:
        pytest.skip("set LIBCXX_FLAGS to the options with which clang++ finds libc++")
    program = build(source, "-std=c++17", *flags, compiler="clang")
    trace = ctrace.record("--engine", engine, program).trace
    expectations = list(expectations_in(source))
    assert expectations
    assert [fault for each in expectations if (fault := unmet(trace, each))] == []
