"""ctrace attach: what it records, that it leaves no mark, and when it refuses."""

import os
import shutil
import signal

import pytest

from support.attaching import (
    SLEEPING,
    STOPPED,
    attached,
    attaching,
    glance,
    is_quiet,
    running,
    sleeping,
    states,
    thread_statuses,
    wait_for_state,
    wait_until,
)
from support.ctrace import ENGINES, OWN_FAILURE, assert_mentions, assert_refused
from support.expectations import reading
from support.places import CTRACE, PROGRAMS, line_of
from support.processes import run

OBEDIENT, DEADLOCK = PROGRAMS / "obedient.c", PROGRAMS / "deadlock.c"
PLUGIN = PROGRAMS / "obedient_plugin.c"
TRAP_MODES = ("plain", "trap-handler", "trap-ignored", "trap-blocked")
DETACHED = {"kind": "detached"}
NOBODY = 65534

every_engine = pytest.mark.parametrize("engine", ENGINES)


@pytest.fixture
def obedient(build):
    return build(OBEDIENT, "-pthread")


@pytest.fixture
def target(obedient, workdir):
    with sleeping(obedient, cwd=workdir) as process:
        yield process


@pytest.fixture
def folder(ctrace):
    return ctrace.folder


def sums(trace):
    return trace.visits(OBEDIENT, line_of(OBEDIENT, "sum += term"))


def assert_let_go(done):
    assert (done.status, done.trace.ending) == (0, DETACHED), done.stderr


def assert_unharmed(target):
    assert target.ask("w") == "55"
    assert target.finish().status == 0


@every_engine
def test_a_deadlock_shows_every_stack_with_its_values(build, folder, engine):
    with sleeping(build(DEADLOCK, "-pthread")) as target:
        done = glance(target.pid, folder, "--engine", engine)
    assert_let_go(done)

    def seen_at(text, *subjects):
        visits = done.trace.visits(DEADLOCK, line_of(DEADLOCK, text))
        return sorted([reading(done.trace, step, each) for each in subjects] for step in visits)

    assert seen_at("pthread_join", "$stack", "hired") == [["main", "2"]]
    assert seen_at("transfer(account,", "desk") == [["0"], ["1"]]
    assert seen_at("lock(&to->lock)", "$stack", "from->owner", "to->owner", "fee") == [
        ["clerk > transfer", '"ann"', '"bob"', "10"],
        ["clerk > transfer", '"bob"', '"ann"', "20"],
    ]


@every_engine
def test_a_blocked_read_shows_its_line_and_values(target, folder, engine):
    assert [target.ask("w"), target.ask("w")] == ["55", "55"]
    wait_for_state(target.pid, SLEEPING)
    trace = glance(target.pid, folder, "--engine", engine).trace
    last = trace.steps[-1]
    assert (last.line, last.call.stack) == (line_of(OBEDIENT, "while (read("), ["main", "serve"])
    assert (reading(trace, last, "served"), reading(trace, last, "mode")) == ("2", "absent")
    assert trace.metadata["ctrace"]["pid"] == target.pid


@every_engine
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_lines_and_io_are_recorded_until_a_signal(target, folder, engine, ending):
    with attached(target, folder, "--engine", engine) as attachment:
        assert target.ask("w") == "55"
        done = attachment.end(ending)
    assert_let_go(done)
    assert [step.value("term")["i"] for step in sums(done.trace)] == [*range(1, 11)]
    assert [e["content"] for step in done.trace.steps for e in step.caused(3)] == ["w"]
    assert_unharmed(target)


@pytest.mark.parametrize(("option", "amount"), [("--fuel", "20"), ("--budget", "600")])
def test_a_limit_lets_go(target, folder, option, amount):
    with attached(target, folder, option, amount) as attachment:
        assert target.ask("w") == "55"
        done = attachment.finish()
    assert_let_go(done)
    assert done.trace.limit == option[2:]
    assert_unharmed(target)


@every_engine
@pytest.mark.parametrize("mode", TRAP_MODES)
def test_the_process_is_afterwards_as_before(obedient, folder, engine, mode):
    def look():
        wait_for_state(target.pid, SLEEPING)
        return target.code(), target.mappings(), target.signal_state(), target.descriptors()

    with sleeping(obedient, mode) as target:
        assert target.ask("m") == "0"
        settings, before = target.ask("s"), look()
        for _ in range(2):
            with attached(target, folder, "--engine", engine) as attachment:
                assert [target.ask("w"), target.ask("s")] == ["55", settings]
                assert len(sums(attachment.end().trace)) == 10
            assert look() == before
            assert target.ask("s") == settings


@every_engine
def test_blocking_calls_are_undisturbed(build, folder, engine):
    with sleeping(build(PROGRAMS / "sleepers.c", "-pthread")) as target:
        for _ in range(3):
            done = glance(target.pid, folder, "--engine", engine)
            assert_let_go(done)
        assert len({call.thread for call in done.trace.calls}) == 11
        assert target.ask("!") == "disturbed:"


@every_engine
def test_blocking_calls_end_properly_while_attached(build, folder, engine):
    with (
        sleeping(build(PROGRAMS / "sleepers.c", "-pthread")) as target,
        attached(target, folder, "--engine", engine) as attachment,
    ):
        assert target.ask("!") == "disturbed:"
        assert attachment.finish().trace.ending == {"kind": "exit", "status": 0}


@every_engine
@pytest.mark.parametrize("installed", ["before", "meanwhile"])
def test_a_handler_of_sigtrap_gets_the_programs_own_traps(obedient, folder, engine, installed):
    with sleeping(obedient, "trap-handler" if installed == "before" else "plain") as target:
        with attached(target, folder, "--engine", engine) as attachment:
            assert installed == "before" or target.ask("h") == "0"
            assert [target.ask("t"), target.ask("w")] == ["2", "55"]
            trace = attachment.end().trace
        assert [call.function for call in trace.calls].count("on_trap") == 2
        assert target.ask("t") == "2"


@every_engine
def test_a_trap_without_a_handler_is_still_fatal(target, folder, engine):
    with attached(target, folder, "--engine", engine) as attachment:
        target.send("t")
        done = attachment.finish()
    assert target.finish().status == -signal.SIGTRAP
    assert (done.status, done.trace.ending["name"]) == (0, "SIGTRAP")


@every_engine
def test_a_stopped_process_stays_stopped(target, folder, engine):
    target.process.send_signal(signal.SIGSTOP)
    wait_for_state(target.pid, STOPPED)
    target.send("w")
    done = glance(target.pid, folder, "--engine", engine)
    assert_let_go(done)
    assert (done.trace.steps[-1].call.stack, sums(done.trace)) == (["main", "serve"], [])
    wait_for_state(target.pid, STOPPED)
    target.process.send_signal(signal.SIGCONT)
    assert target.answer() == "55"


@every_engine
def test_a_stopped_process_may_be_continued_while_attached(target, folder, engine):
    target.process.send_signal(signal.SIGSTOP)
    wait_for_state(target.pid, STOPPED)
    with attached(target, folder, "--engine", engine) as attachment:
        target.process.send_signal(signal.SIGCONT)
        assert target.ask("w") == "55"
        assert len(sums(attachment.end().trace)) == 10
    assert_unharmed(target)


@every_engine
def test_the_process_forks_and_spawns(target, folder, engine):
    with attached(target, folder, "--engine", engine) as attachment:
        assert [target.ask("f"), target.ask("y")] == ["55", "9"]
        done = attachment.end()
    assert_let_go(done)
    assert [len(sums(child)) for child in done.trace.children.values()] == [10]
    assert_unharmed(target)


@every_engine
def test_a_child_is_let_go_with_its_parent(target, folder, engine):
    with attached(target, folder, "--engine", engine) as attachment:
        child = target.ask("F")
        done = attachment.end()
    assert done.trace.children[child].ending == DETACHED
    assert target.ask("!") == "55"
    assert_unharmed(target)


@every_engine
def test_the_process_execs(target, folder, engine):
    with attached(target, folder, "--engine", engine) as attachment:
        assert [target.ask("e"), target.ask("w")] == ["ready", "55"]
        done = attachment.end()
    assert_let_go(done)
    assert len(sums(done.trace)) == 10
    assert_unharmed(target)


@every_engine
def test_the_process_opens_and_closes_a_library(build, target, workdir, folder, engine):
    shutil.copy(build(PLUGIN, "-shared", "-fPIC"), workdir)
    with attached(target, folder, "--engine", engine) as attachment:
        assert [target.ask(command) for command in "ddD"] == ["42"] * 3
        done = attachment.end()
    assert len(done.trace.visits(PLUGIN, line_of(PLUGIN, "return tripled"))) == 3
    assert target.ask("d") == "42"


def test_letting_go_spares_the_place_of_an_unloaded_c_library(build, folder):
    with sleeping(build(PROGRAMS / "second_libc.c")) as target:
        with attached(target, folder) as attachment:
            target.ask("r")
            assert_let_go(attachment.end())
        assert target.ask("c") == "0"


@every_engine
def test_the_process_exits(target, folder, engine):
    with attached(target, folder, "--engine", engine) as attachment:
        target.send("x")
        done = attachment.finish()
    assert (done.status, done.trace.ending) == (0, {"kind": "exit", "status": 7})
    assert target.finish().status == 7


@every_engine
def test_the_process_crashes(target, folder, engine):
    with attached(target, folder, "--engine", engine) as attachment:
        target.send("c")
        done = attachment.finish()
    assert (done.status, target.finish().status) == (0, -signal.SIGSEGV)
    assert done.trace.ends_in_error
    assert done.trace.steps[-1].line == line_of(OBEDIENT, "0x1230")
    assert_mentions(done.stderr, "SIGSEGV", "424242")


@every_engine
def test_the_process_is_killed(target, folder, engine):
    with attached(target, folder, "--engine", engine) as attachment:
        target.process.kill()
        done = attachment.finish()
    assert (done.status, done.trace.ending["name"]) == (0, "SIGKILL")


@every_engine
def test_the_main_thread_has_exited(obedient, folder, engine):
    with sleeping(obedient, "no-main-thread") as target:
        with attached(target, folder, "--engine", engine) as attachment:
            assert target.ask("w") == "55"
            done = attachment.end()
        assert_let_go(done)
        assert sums(done.trace)[0].call.stack == ["serve", "obey", "work", "sum_to"]
        assert_unharmed(target)


def test_the_id_of_a_thread_stands_for_its_process(build, folder):
    with sleeping(build(DEADLOCK, "-pthread")) as target:
        thread = max(thread_statuses(target.pid).keys() - {target.pid})
        trace = glance(thread, folder).trace
    assert trace.metadata["ctrace"]["pid"] == target.pid
    assert len({call.thread for call in trace.calls}) == 3


@every_engine
def test_entry_records_only_its_calls(target, folder, engine):
    with attached(target, folder, "--engine", engine, "--entry", "work") as attachment:
        assert [target.ask(command) for command in "wyw"] == ["55", "9", "55"]
        done = attachment.end()
    assert_let_go(done)
    assert [call.function for call in done.trace.calls[1:]] == ["work", "sum_to"] * 2
    assert_unharmed(target)


@every_engine
def test_entry_takes_a_call_that_is_under_way(target, folder, engine):
    with attached(target, folder, "--engine", engine, "--entry", "serve") as attachment:
        assert target.ask("w") == "55"
        trace = attachment.end().trace
    assert sums(trace)[0].call.stack == ["serve", "obey", "work", "sum_to"]


@every_engine
def test_last_keeps_the_steps_before_a_crash(target, folder, engine):
    with attached(target, folder, "--engine", engine, "--last", "8") as attachment:
        assert [target.ask("w") for _ in range(3)] == ["55"] * 3
        target.send("c")
        trace = attachment.finish().trace
    assert trace.ends_in_error and not sums(trace)
    assert trace.steps[-1].call.stack == ["main", "serve", "obey", "crash"]


def test_the_probe_warns_of_sigkill(target, folder):
    assert_mentions(glance(target.pid, folder, "--engine", "probe").stderr, "SIGKILL")
    done = glance(target.pid, folder)
    assert "SIGKILL" not in done.stderr
    assert done.trace.metadata["ctrace"]["options"]["engine"] == "breakpoint"


def assert_comes_to_rest(pid):
    wait_until(lambda: is_quiet(pid, 0.3), "ctrace neither wakes up nor uses the CPU")
    assert states(pid) == {SLEEPING}


@pytest.mark.parametrize("engine", ["breakpoint", "probe"])
def test_attach_uses_no_cpu_while_the_process_sleeps(target, folder, engine):
    with attached(target, folder, "--engine", engine) as attachment:
        assert target.ask("w") == "55"
        assert_comes_to_rest(attachment.process.pid)


@pytest.mark.parametrize("engine", ["breakpoint", "probe"])
def test_record_uses_no_cpu_while_the_program_sleeps(build, folder, engine):
    program = build(DEADLOCK, "-pthread")
    with running(CTRACE, "record", "-o", folder, "--engine", engine, program) as recorder:
        assert_comes_to_rest(recorder.pid)
        recorder.process.terminate()
        assert recorder.finish().status == -signal.SIGTERM


@pytest.fixture
def refused(ctrace, greet):
    """Checks a refusal, and that an earlier trace stays where it is."""
    earlier = (ctrace.record(greet).folder / "trace.json").read_bytes()

    def check(arguments, *words):
        assert_refused(ctrace.run("attach", "-q", *map(str, arguments)), OWN_FAILURE, *words)
        assert (ctrace.folder / "trace.json").read_bytes() == earlier
        assert not ctrace.folder.with_suffix(".data.old").exists()

    return check


def test_no_such_process_is_refused(refused):
    beyond_any_pid = 2**22 + 1
    refused([beyond_any_pid], beyond_any_pid, "no such process", "ps")


@pytest.mark.parametrize("word", ["nginx", "0", "12x", "99999999999", ""])
def test_a_bad_pid_is_refused(refused, word):
    refused([word], f"'{word}'", "pgrep")


def test_a_missing_pid_is_refused(refused):
    refused([], "id of one process")


def test_a_traced_process_is_refused(refused, target, workdir):
    with attached(target, workdir / "first") as first:
        refused([target.pid], "already traced", first.process.pid, "end that first")
        assert target.ask("w") == "55"
        assert len(sums(first.end().trace)) == 10


def test_a_process_that_has_ended_is_refused(refused, target):
    target.send("x")
    wait_until(lambda: not states(target.pid), "it has ended")
    refused([target.pid], "already ended")


def test_a_process_without_debug_information_is_refused(refused, build):
    with sleeping(build(OBEDIENT, "-pthread", "-g0")) as target:
        before = target.code(), target.mappings(), target.signal_state()
        refused([target.pid], "debug information", "-g")
        assert (target.code(), target.mappings(), target.signal_state()) == before
        assert_unharmed(target)


def test_a_seccomp_filter_is_refused_unless_the_user_insists(refused, obedient, workdir):
    with sleeping(obedient, "seccomp") as target:
        refused([target.pid], "seccomp filter", "--despite-seccomp")
        assert_let_go(glance(target.pid, workdir / "insisted", "--despite-seccomp"))
        assert_unharmed(target)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can be two users")
def test_the_process_of_another_user_is_refused(target, workdir):
    os.chown(workdir, NOBODY, NOBODY)
    command = [shutil.copy(CTRACE, workdir), "attach", str(target.pid)]
    done = run(command, cwd=workdir, user=NOBODY, group=NOBODY, extra_groups=[])
    assert_refused(done, OWN_FAILURE, "permission", "user 0", "sudo")
    assert not (workdir / "ctrace.data").exists()
    assert_unharmed(target)


def test_an_entry_that_matches_nothing_is_reported(target, folder):
    with attaching(target.pid, folder, "--duration", "0.02", "--entry", "sum_too") as attachment:
        done = attachment.finish()
    assert done.status == OWN_FAILURE
    assert_mentions(done.stderr.replace("sum_too", ""), "matches no function", "sum_to")
    assert_unharmed(target)
