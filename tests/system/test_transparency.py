"""The program inherits from ctrace exactly what it would have inherited alone."""

import os

import pytest

from support.ctrace import ENGINES
from support.places import PROGRAMS
from support.processes import run

ONE_CPU = str(min(os.sched_getaffinity(0)))


def in_shell(setup):
    return ["sh", "-c", f'{setup}; exec "$@"', "sh"]


# A command to start the program under, and a sign in its output that the setting took hold.
SETTINGS = {
    "plain": (["env", "--default-signal"], b"descriptor 2"),
    "environment": (["env", "-i", "ONLY=this one"], b"ONLY=this one"),
    "open_descriptor": (in_shell("exec 7</dev/null"), b"descriptor 7"),
    "closed_stdin": (in_shell("exec <&-"), b"descriptor 1"),
    "umask_and_limits": (in_shell("umask 027; ulimit -Sn 99"), b"umask 27"),
    "ignored_signals": (["env", "--ignore-signal=INT,PIPE,CHLD,HUP"], b"ignored 17"),
    "blocked_signals": (["env", "--block-signal=USR1,TERM,CHLD"], b"blocked 10"),
    "one_cpu": (["taskset", "--cpu-list", ONE_CPU], b"cpus 1\n"),
}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("setting", SETTINGS)
def test_inheritance(ctrace, build, setting, engine):
    launcher, sign = SETTINGS[setting]
    program = build(PROGRAMS / "inheritance.c", "-D_GNU_SOURCE")
    alone = run([*launcher, program], cwd=ctrace.workdir)
    assert sign in alone.stdout
    done = ctrace.record("--engine", engine, program, under=launcher)
    assert done.status == 0, done.stderr
    assert done.stdout.decode().splitlines() == alone.stdout.decode().splitlines()
    assert done.trace.output("stdout") == alone.stdout.decode()


def test_a_program_in_another_ipc_namespace_is_recorded_without_shared_memory(ctrace, greet):
    wrapper = ["unshare", "--user", "--map-root-user", "--ipc"]
    alone = run([*wrapper, greet])
    if alone.stderr.startswith("unshare:"):
        pytest.skip("this system has no user namespaces")
    done = ctrace.record(*wrapper, greet)
    assert (done.status, done.stdout) == (alone.status, alone.stdout)
    assert done.trace.output("stdout") == alone.stdout.decode()
    assert "slower breakpoint engine" in done.stderr
