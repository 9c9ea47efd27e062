"""`--compress`: the same trace in trace.json.zst, whatever befalls ctrace or the disk."""

import json
import resource
import shutil
import signal

import pytest

from support.attaching import glance, sleeping, wait_until
from support.ctrace import OWN_FAILURE, assert_mentions
from support.places import CTRACE, PROGRAMS, TESTPROGS
from support.processes import run, started
from support.reader import read_events, read_trace


def unpacked(folder):
    done = run(["zstd", "-dc", folder / "trace.json.zst"])
    assert done.status == 0, done.stderr
    return done.stdout


def trace_in(folder):
    """Unpacks a copy with the zstd program, and checks it."""
    assert not (folder / "trace.json").exists()
    copy = shutil.copytree(folder, folder.with_name("unpacked"))
    (copy / "trace.json").write_bytes(unpacked(folder))
    return read_trace(copy)


def test_the_text_is_that_of_a_plain_trace(ctrace, count):
    plain = (ctrace.record(count, "5000").folder / "trace.json").read_bytes()
    done = ctrace.record("--compress", count, "5000")
    assert (done.status, unpacked(done.folder)) == (7, plain)
    assert (done.folder / "trace.json.zst").stat().st_size < len(plain) / 30
    assert_mentions(done.stderr, "kB compressed from", "ctrace export codetracer")
    assert "ct replay" not in done.stderr
    assert ctrace.run("export", "codetracer", "-o", "copy").status == 0
    assert (ctrace.workdir / "copy/trace.json").read_bytes() == plain


def test_the_size_limit_counts_the_text(ctrace, count):
    done = ctrace.record("--compress", "--max-size", "100K", count, "5000")
    assert 100_000 < len(unpacked(done.folder)) <= 100 * 1024
    assert trace_in(done.folder).limit == "max-size"


def test_threads_and_a_crash(ctrace, build):
    done = ctrace.record("--compress", build(TESTPROGS / "threads/crash_in_main.c", "-pthread"))
    assert trace_in(done.folder).ends_in_error


def test_attach(ctrace, build):
    with sleeping(build(PROGRAMS / "deadlock.c", "-pthread")) as target:
        assert glance(target.pid, ctrace.folder, "--compress").status == 0
    assert {step.call.thread for step in trace_in(ctrace.folder).steps} == {1, 2, 3}


@pytest.mark.parametrize("size", [2000, 12_001])
def test_a_write_fails(ctrace, count, size):
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}
    done = ctrace.record("--compress", "--fuel", "0", count, "20000000", **limited)
    assert (done.status, done.stdout) == (OWN_FAILURE, b"199999990000000\n")
    assert_mentions(done.stderr, "trace.json.zst", "File too large")
    assert trace_in(done.folder).limit == "write-error"


def test_ctrace_is_killed(ctrace, count):
    file = ctrace.folder / "trace.json.zst"
    options = ["--compress", "--engine", "breakpoint", "--fuel", "0", "-o", ctrace.folder]
    with started([CTRACE, "record", *options, count, "2000000000"]) as tracer:
        wait_until(lambda: file.exists() and file.stat().st_size > 5000, "blocks are written")
        tracer.send_signal(signal.SIGKILL)
    # The kill may have torn the last frame, and then zstd gives those before it.
    lines = run(["zstd", "-dc", file]).stdout.split(b"\n")[1:-2]
    events = [json.loads(line.rstrip(b",")) for line in lines]
    assert len(read_events(events, {}).steps) > 300
