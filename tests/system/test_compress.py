"""`--compress` writes only the log, from which CodeTracer's files can be made."""

import resource
import signal

import pytest

from support.attaching import glance, sleeping, wait_until
from support.ctrace import OWN_FAILURE, assert_mentions
from support.places import CTRACE, PROGRAMS, TESTPROGS
from support.processes import started
from support.reader import read_trace


def exported(ctrace):
    assert not (ctrace.folder / "trace.json").exists()
    done = ctrace.run("export", "codetracer", "-o", "copy")
    assert done.status == 0, done.stderr
    return read_trace(ctrace.workdir / "copy")


def test_the_export_is_the_text_of_a_plain_trace(ctrace, count):
    plain = (ctrace.record(count, "5000").folder / "trace.json").read_bytes()
    done = ctrace.record("--compress", count, "5000")
    assert done.status == 7
    assert (done.folder / "run.ctrace").stat().st_size < len(plain) / 100
    assert_mentions(done.stderr, "ctrace export codetracer")
    assert "ct replay" not in done.stderr
    assert exported(ctrace).limit is None
    assert (ctrace.workdir / "copy/trace.json").read_bytes() == plain


def test_the_size_limit_is_not_for_the_log(ctrace, count):
    ctrace.record("--compress", "--max-size", "100", count, "5000")
    assert len(exported(ctrace).steps) == 10_008


def test_threads_and_a_crash(ctrace, build):
    ctrace.record("--compress", build(TESTPROGS / "threads/crash_in_main.c", "-pthread"))
    assert exported(ctrace).ends_in_error


def test_attach(ctrace, build):
    with sleeping(build(PROGRAMS / "deadlock.c", "-pthread")) as target:
        assert glance(target.pid, ctrace.folder, "--compress").status == 0
    assert {step.call.thread for step in exported(ctrace).steps} == {1, 2, 3}


@pytest.mark.parametrize("size", [150_000, 300_001])
def test_a_write_fails(ctrace, count, size):
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}
    done = ctrace.record("--compress", "--fuel", "0", count, "20000000", **limited)
    assert (done.status, done.stdout) == (OWN_FAILURE, b"199999990000000\n")
    assert_mentions(done.stderr, "run.ctrace", "File too large")
    shown = ctrace.run("show", "--steps", "-1:", "-vv")
    assert (shown.status, b"turns = 20000000" in shown.stdout) == (0, True), shown.stderr
    assert_mentions(shown.stderr, "partial", "status 7")
    assert ctrace.run("check", "--repair").status == 0


def test_ctrace_is_killed(ctrace, build):
    file = ctrace.folder / "run.ctrace"
    program = build(PROGRAMS / "endless.c")
    with started([CTRACE, "record", "--compress", "-o", ctrace.folder, program, "slow"]) as tracer:
        wait_until(lambda: file.exists() and file.stat().st_size > 1500, "chunks are written")
        tracer.send_signal(signal.SIGKILL)
    before = ctrace.run("show", "--json")
    assert (before.status, before.stdout.count(b"424242") > 300) == (0, True)
    assert_mentions(before.stderr, "cut off", "--repair", "partial")
    assert ctrace.run("check").status == 1
    assert ctrace.run("check", "--repair").status == 0
    after = ctrace.run("show", "--json")
    assert (after.stdout, len(after.messages)) == (before.stdout, 1)
    assert exported(ctrace).limit == "cut-off"
