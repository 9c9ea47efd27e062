"""Commands that write to one folder at the same time each end up whole."""

import contextlib
import re

from support.attaching import wait_until
from support.ctrace import assert_refused
from support.places import CTRACE, PROGRAMS
from support.processes import finish, read_until, started
from support.reader import read_trace

SOURCE = PROGRAMS / "waits_for_input.c"


def folder_of(outcome):
    (folder,) = re.findall(r"steps?, .* in (\S+)$", outcome.stderr, re.MULTILINE)
    return folder


def assert_whole(ctrace, outcome, number):
    trace = read_trace(ctrace.workdir / folder_of(outcome))
    assert (outcome.status, trace.metadata["args"]) == (number, [str(number)])
    assert trace.ending == {"kind": "exit", "status": number}
    assert sum(call.function == "turn" for call in trace.calls) == number


@contextlib.contextmanager
def waiting(ctrace, *command):
    with started([CTRACE, "record", *command], cwd=ctrace.workdir) as process:
        read_until(process.stdout.fileno(), b"ready\n")
        yield process


def test_three_recordings_overlap(ctrace, build):
    with contextlib.ExitStack() as stack:
        runs = [stack.enter_context(waiting(ctrace, build(SOURCE), str(n))) for n in (1, 2, 3)]
        outcomes = [finish(process) for process in runs]
    assert list(map(folder_of, outcomes)) == ["ctrace.data", "ctrace.data.2", "ctrace.data.3"]
    for number, outcome in enumerate(outcomes, 1):
        assert_whole(ctrace, outcome, number)


def test_many_start_at_once(ctrace, build):
    program = build(SOURCE)
    ctrace.record(program, "0")
    with contextlib.ExitStack() as stack:
        commands = ([CTRACE, "record", program, str(n)] for n in range(1, 9))
        runs = [stack.enter_context(started(each, cwd=ctrace.workdir)) for each in commands]
        for process in runs:
            read_until(process.stdout.fileno(), b"ready\n")
        outcomes = [finish(process) for process in runs]
    for number, outcome in enumerate(outcomes, 1):
        assert_whole(ctrace, outcome, number)


def test_a_run_that_records_late_spares_one_that_ended_meanwhile(ctrace, build):
    program = build(SOURCE)
    with waiting(ctrace, "--quiet", "sh", "-c", f"echo ready; read x; {program} 1") as late:
        assert_whole(ctrace, ctrace.record(program, "2"), 2)
        assert "goes to ctrace.data.2" in finish(late).stderr
    assert read_trace(ctrace.folder).metadata["args"] == ["2"]


def test_other_writers_keep_out_of_a_running_recording(ctrace, build):
    ctrace.record(build(SOURCE), "1", into="other")
    with waiting(ctrace, build(SOURCE), "2") as process:
        wait_until((ctrace.folder / "trace_metadata.json").exists, "the trace begins")
        for command in ("check --repair", "export codetracer other -o ctrace.data"):
            assert_refused(ctrace.run(*command.split()), 2, "another ctrace")
        assert_whole(ctrace, finish(process), 2)
