"""Kernels that write to code only for the tracer of a live thread; see scripts/check-kernel."""

import errno
import os
import shutil
import signal

import pytest

from support.attaching import attached, sleeping
from support.ctrace import ENGINES, OWN_FAILURE, assert_mentions
from support.places import CTRACE, PROGRAMS
from support.processes import AS_ORDINARY_USER, ENVIRONMENT, finish, read_until, run, started
from support.reader import read_trace


@pytest.fixture
def strict(build, workdir):
    library = shutil.copy(build(PROGRAMS / "strict_proc_mem.c", "-shared", "-fPIC"), workdir)
    return {**ENVIRONMENT, "LD_PRELOAD": library, "REFUSE_WHEN": str(workdir / "refuse")}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("arguments", [[], ["undumpable"]])
def test_code_is_recorded_after_the_main_thread_has_left(build, workdir, strict, engine, arguments):
    os.chmod(workdir, 0o777)
    program = shutil.copy(build(PROGRAMS / "main_leaves.c", "-pthread"), workdir)
    command = [shutil.copy(CTRACE, workdir), "record", "--engine", engine, program, *arguments]
    done = run([*AS_ORDINARY_USER, *command], cwd=workdir, env=strict)
    assert (done.status, done.stdout) == (0, b"42\n"), done.stderr
    assert "late" in {call.function for call in read_trace(workdir / "ctrace.data").calls}


def test_a_process_whose_traps_cannot_be_taken_out_is_rescued(build, workdir, strict):
    with sleeping(build(PROGRAMS / "obedient.c", "-pthread")) as target:
        with started([CTRACE, "attach", str(target.pid)], cwd=workdir, env=strict) as tracer:
            read_until(tracer.stderr.fileno(), b"Ctrl-C lets it go\n")
            assert [target.ask("w") for _ in range(2)] == ["55", "55"]
            (workdir / "refuse").touch()
            tracer.terminate()
            done = finish(tracer)
        assert done.status == OWN_FAILURE
        assert_mentions(done.stderr, f"cannot write to process {target.pid}")
        assert target.ask("w") == "55"


# As rules for failing_calls.c: pwrite64, and mprotect with PROT_WRITE and PROT_EXEC.
NO_PROC, NO_WRITABLE_CODE = f"18,{errno.EIO},0,0,0", f"10,{errno.EACCES},2,6,6"


@pytest.mark.parametrize("rules", [[NO_PROC], [NO_PROC, NO_WRITABLE_CODE]])
def test_the_rescue_restores_code_without_writing_through_proc(build, workdir, rules):
    programs = build(PROGRAMS / "failing_calls.c"), build(PROGRAMS / "obedient.c", "-pthread")
    with sleeping(programs[0], *rules, programs[1]) as target:
        code = target.code()
        with attached(target, workdir / "trace", "--despite-seccomp") as attachment:
            assert target.ask("w") == "55"
            attachment.end(signal.SIGKILL)
        assert [target.ask(command) for command in "wf"] == ["55", "55"]
        assert target.code() == code
