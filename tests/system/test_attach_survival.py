"""An attached process outlives ctrace, however that ends."""

import shutil
import signal

import pytest

from support import attach_stress
from support.attaching import attached, glance, sleeping
from support.ctrace import ENGINES
from support.places import PROGRAMS, line_of

OBEDIENT = PROGRAMS / "obedient.c"

safe_engines = pytest.mark.parametrize("engine", ["breakpoint", "step"])


@pytest.fixture
def obedient(build):
    return build(OBEDIENT, "-pthread")


def attach_and_be_killed(target, workdir, engine, commands=""):
    with attached(target, workdir / "killed", "--engine", engine) as attachment:
        answers = [target.ask(command) for command in commands]
        assert attachment.end(signal.SIGKILL).status == -signal.SIGKILL
    return answers


@pytest.mark.parametrize("engine", ENGINES)
def test_a_busy_process_survives_many_attaches(build, workdir, engine):
    program = build(attach_stress.SOURCE, *attach_stress.FLAGS)
    count = {"breakpoint": 15, "step": 6, "probe": 3}[engine]
    rounds, faults = list(attach_stress.plan_rounds(count, seed=1, engine=engine)), []
    assert len(rounds) == count
    attach_stress.stress(program, rounds, workdir, faults.append)
    assert faults == []


@safe_engines
@pytest.mark.parametrize("mode", ["plain", "trap-handler", "trap-ignored", "trap-blocked"])
def test_a_sleeping_process_survives_sigkill(obedient, workdir, engine, mode):
    with sleeping(obedient, mode) as target:
        code = target.code()
        assert attach_and_be_killed(target, workdir, engine, "w") == ["55"]
        assert [target.ask(command) for command in "wfy"] == ["55", "55", "9"]
        assert target.code() == code
        assert target.finish().status == 0


@safe_engines
@pytest.mark.parametrize("next_engine", ENGINES)
def test_the_next_attach_cleans_up_after_sigkill(obedient, workdir, engine, next_engine):
    with sleeping(obedient, "trap-handler") as target:
        settings, code = target.ask("s"), target.code()
        for _ in range(2):  # the process sleeps on, so its breakpoints stay in
            attach_and_be_killed(target, workdir, engine)
        with attached(target, workdir / "next", "--engine", next_engine) as attachment:
            assert target.ask("w") == "55"
            trace = attachment.end().trace
        assert len(trace.visits(OBEDIENT, line_of(OBEDIENT, "sum += term"))) == 10
        assert target.code() == code
        assert [target.ask(command) for command in "stw"] == [settings, "2", "55"]


@safe_engines
def test_the_programs_own_traps_reach_its_handler_after_sigkill(obedient, workdir, engine):
    with sleeping(obedient, "trap-handler") as target:
        attach_and_be_killed(target, workdir, engine)
        assert target.ask("t") == "2"


@safe_engines
def test_a_trap_without_a_handler_is_fatal_after_sigkill(obedient, workdir, engine):
    with sleeping(obedient) as target:
        attach_and_be_killed(target, workdir, engine)
        assert target.ask("w") == "55"
        target.send("t")
        assert target.finish().status == -signal.SIGTRAP


@safe_engines
def test_a_handler_that_blocks_every_signal_survives_sigkill(obedient, workdir, engine):
    with sleeping(obedient) as target:
        assert target.ask("m") == "0"
        attach_and_be_killed(target, workdir, engine)
        target.process.send_signal(signal.SIGUSR1)
        assert [target.answer(), target.ask("w")] == ["55", "55"]


def test_attach_still_works_after_many_sigkills(obedient, workdir):
    with sleeping(obedient) as target:
        for _ in range(20):
            assert attach_and_be_killed(target, workdir, "breakpoint", "w") == ["55"]
        done = glance(target.pid, workdir / "next")
        assert (done.status, done.trace.ending) == (0, {"kind": "detached"})


@safe_engines
def test_a_child_survives_sigkill_too(obedient, workdir, engine):
    with sleeping(obedient) as target:
        attach_and_be_killed(target, workdir, engine, "F")
        assert [target.ask("!"), target.ask("w")] == ["55", "55"]


@safe_engines
def test_a_new_image_and_its_library_survive_sigkill(build, obedient, workdir, engine):
    shutil.copy(build(PROGRAMS / "obedient_plugin.c", "-shared", "-fPIC"), workdir)
    with sleeping(obedient, cwd=workdir) as target:
        assert attach_and_be_killed(target, workdir, engine, "edD") == ["ready", "42", "42"]
        assert [target.ask(command) for command in "dwe"] == ["42", "55", "ready"]


@safe_engines
def test_blocking_calls_are_undisturbed_by_sigkill(build, workdir, engine):
    with sleeping(build(PROGRAMS / "sleepers.c", "-pthread")) as target:
        attach_and_be_killed(target, workdir, engine)
        assert target.ask("!") == "disturbed:"


def test_no_child_of_a_service_dies_of_sigkill(build, workdir):
    kills = [attach_stress.Round(n, "breakpoint", "SIGKILL", 0.05 + n / 500, 0) for n in range(40)]
    faults = []
    attach_stress.stress(build(attach_stress.SPAWNER), kills, workdir, faults.append)
    assert faults == []


def test_a_service_that_is_seized_in_a_vfork_survives_sigkill(build, workdir):
    program, faults = build(PROGRAMS / "vforking_service.c"), []
    for number in range(30):  # in a new process each time, which has no rescue from before
        kill = attach_stress.Round(number, "breakpoint", "SIGKILL", 0.04, 0)
        attach_stress.stress(program, [kill], workdir, faults.append)
    assert faults == []
