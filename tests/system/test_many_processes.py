"""ctrace needs little memory for each live process, and neither a descriptor nor a thread."""

import os
import resource
import shutil

import pytest

from support.expectations import reading
from support.places import CTRACE, PROGRAMS, line_of
from support.processes import run
from support.reader import read_trace
from support.transparency import FAST_ENGINES

CROWD = PROGRAMS / "crowd.c"
AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
DESCRIPTORS, CHILDREN = 48, 100


@pytest.fixture
def crowd(build):
    return build(CROWD, "-pthread")


def few_descriptors():
    resource.setrlimit(resource.RLIMIT_NOFILE, (DESCRIPTORS, DESCRIPTORS))


def assert_all_are_whole(trace, turns):
    numbers = []
    for child in trace.children.values():
        assert len(child.visits(CROWD, line_of(CROWD, "// worked"))) == turns
        (step,) = child.visits(CROWD, line_of(CROWD, "// parted"))
        numbers.append(int(reading(child, step, "number")))
    assert sorted(numbers) == list(range(CHILDREN))


@pytest.mark.parametrize("engine", FAST_ENGINES)
@pytest.mark.parametrize("way", ["plain", "execs", "threads"])
def test_there_are_more_processes_than_descriptors(ctrace, crowd, engine, way):
    words = ["--engine", engine, crowd, str(CHILDREN), "50", way]
    done = ctrace.record(*words, preexec_fn=few_descriptors)
    assert done.status == 0, done.stderr
    assert_all_are_whole(done.trace, 50)
    assert not list(done.folder.glob("children/*/.ctrace-*"))


def test_a_process_that_seals_its_memory_stays_in_reach(crowd, workdir):
    workdir.chmod(0o777)
    tracer, program = shutil.copy(CTRACE, workdir), shutil.copy(crowd, workdir)
    user = AS_NOBODY if os.geteuid() == 0 else []
    command = [*user, tracer, "record", program, str(CHILDREN), "1", "seals"]
    done = run(command, cwd=workdir, preexec_fn=few_descriptors)
    assert done.status == 0, done.stderr
    assert_all_are_whole(read_trace(workdir / "ctrace.data"), 1)


def test_busy_processes_share_a_few_threads_and_buffers(ctrace, crowd):
    report = ctrace.workdir / "peak"
    measured = ["time", "-q", "-f", "%M", "-o", report]
    done = ctrace.record("--max-size", "0", crowd, str(CHILDREN), "3000", "plain", under=measured)
    assert done.status == 0, done.stderr
    sizes = [path.stat().st_size for path in done.folder.glob("children/*/trace.json")]
    assert len(sizes) == CHILDREN
    assert min(sizes) > 1 << 20
    assert int(done.stdout.split()[1]) < 10
    assert int(report.read_text()) < 64 * 1024
