"""When the trace cannot be written, the program still finishes, and what fitted is valid."""

import resource
import shlex

import pytest

from support.attaching import Attachment, sleeping
from support.ctrace import ENGINES, OWN_FAILURE, Recording, assert_mentions
from support.places import CTRACE, PROGRAMS
from support.processes import run, started

# Under any engine this takes minutes, unless the program is let go at the fault.
MANY_TURNS = 20_000_000
COUNT_OUTPUT = b"%d\n" % (MANY_TURNS * (MANY_TURNS - 1) // 2)
OWN_MOUNTS = ["unshare", "--map-root-user", "--mount"]


def files_up_to(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


def assert_cut_short(done, output, reason):
    assert (done.status, done.stdout) == (OWN_FAILURE, output), done.stderr
    assert_mentions(done.stderr, reason)
    assert done.trace.limit == "write-error"


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("size", [3000, 70_001])
def test_the_file_size_limit_is_reached(ctrace, count, engine, size):
    options = ("--engine", engine, "--fuel", "0")
    done = ctrace.record(*options, count, str(MANY_TURNS), **files_up_to(size))
    assert_cut_short(done, COUNT_OUTPUT, "File too large")
    assert size * 0.7 < (done.folder / "trace.json").stat().st_size <= size
    assert done.trace.ending == {"kind": "exit", "status": 7}


def test_what_fitted_is_the_start_of_the_whole_trace(ctrace, count):
    whole = ctrace.record(count, "200").trace.events
    for size in range(4000, 4400, 37):
        done = ctrace.record(count, "200", **files_up_to(size))
        assert_cut_short(done, b"19900\n", "trace.json")
        assert done.trace.events == whole[: len(done.trace.events)]


@pytest.mark.parametrize("size", [0, 100])
def test_not_even_the_first_step_fits(ctrace, count, size):
    done = ctrace.record(count, str(MANY_TURNS), **files_up_to(size))
    assert (done.status, done.stdout) == (OWN_FAILURE, COUNT_OUTPUT)
    assert_mentions(done.stderr, "File too large")


@pytest.mark.parametrize("options", [(), ("--last", "5000")])
def test_a_threaded_program_outgrows_the_limit(ctrace, build, options):
    command = [build(PROGRAMS / "late_crash.c", "-pthread"), "20000", "return", "3"]
    done = ctrace.record(*options, *command, **files_up_to(50_000))
    assert (done.status, done.trace.limit) == (OWN_FAILURE, "write-error")
    assert sorted(done.stdout.split()) == sorted(run(command).stdout.split())
    assert_mentions(done.stderr, "File too large")


def test_an_attached_process_is_let_go(ctrace, build):
    with sleeping(build(PROGRAMS / "obedient.c", "-pthread")) as target:
        command = [CTRACE, "attach", "-o", ctrace.folder, str(target.pid)]
        with started(command, **files_up_to(20_000)) as tracer:
            while tracer.poll() is None:
                assert target.ask("w") == "55"
            done = Attachment(tracer, ctrace.folder).finish()
        assert_cut_short(done, b"", "File too large")
        assert (done.trace.ending, target.ask("w")) == ({"kind": "detached"}, "55")


@pytest.fixture
def on_small_disk(workdir):
    """Records onto a tmpfs that only this run sees, and copies the trace out."""
    (workdir / "disk").mkdir()
    mount = "mount -t tmpfs -o size=256k tmpfs disk"
    if run([*OWN_MOUNTS, "sh", "-c", mount], cwd=workdir).status:
        pytest.skip("a tmpfs cannot be mounted here")

    def record(*words):
        command = shlex.join(map(str, [CTRACE, "record", "-o", "disk/trace", *words]))
        script = f"{mount}; {command}; status=$?; cp -r disk/trace copy; exit $status"
        done = run([*OWN_MOUNTS, "sh", "-c", script], cwd=workdir)
        return Recording(done.status, done.stdout, done.stderr, workdir / "copy")

    return record


@pytest.mark.parametrize("engine", ENGINES)
def test_the_disk_fills_up(on_small_disk, count, engine):
    done = on_small_disk("--engine", engine, "--fuel", "0", count, str(MANY_TURNS))
    assert_cut_short(done, COUNT_OUTPUT, "No space left")
    assert done.trace.ending == {"kind": "exit", "status": 7}
    assert len(done.trace.steps) > 100


def test_the_disk_fills_up_with_threads(on_small_disk, build):
    command = [build(PROGRAMS / "late_crash.c", "-pthread"), "20000", "return", "3"]
    done = on_small_disk(*command)
    assert (done.status, done.trace.limit) == (OWN_FAILURE, "write-error")
    assert sorted(done.stdout.split()) == sorted(run(command).stdout.split())
