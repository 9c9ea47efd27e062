"""What must hold of a recording of a program in testprogs/."""

import signal
from collections.abc import Sequence
from pathlib import Path

from support.container import assert_container_agrees
from support.ctrace import Ctrace, Recording
from support.expectations import unmet
from support.processes import run
from support.testprogs import Program
from support.trace import Trace, as_written


class Subject:
    """One build of a program, and what it does alone."""

    def __init__(self, program: Program, binary: Path, ctrace: Ctrace) -> None:
        self.program, self.binary, self.ctrace = program, binary, ctrace
        self.alone = run([binary], program.stdin, cwd=ctrace.workdir)

    def record(self, options: Sequence[str] = ()) -> Recording:
        """Requires the output and status that the program has alone."""
        words = [*options, *self.program.options]
        traced = self.ctrace.record(*words, self.binary, stdin=self.program.stdin)
        assert traced.status == self.alone.status, traced.stderr
        assert traced.stdout == self.alone.stdout
        assert self.alone.stderr in traced.stderr
        return traced


def assert_holds_the_output(trace: Trace, output: str, program: Program) -> None:
    if program.is_concurrent:  # each thread's and process's share is stored apart
        recorded = "".join(each.output("stdout") for each in trace.family)
        assert sorted(recorded.splitlines()) == sorted(output.splitlines())
    else:
        assert trace.output("stdout") == output


def assert_as_expected(recording: Recording, program: Program) -> None:
    trace = recording.trace
    faults = [fault for each in program.expectations if (fault := unmet(trace, each))]
    assert not faults, "\n".join(faults)
    assert recording.status == program.status
    assert_container_agrees(recording.folder, trace)
    if program.status < 0:
        number = -program.status
        name = signal.Signals(number).name
        assert trace.ends_in_error
        assert trace.ending == {"kind": "signal", "signal": number, "name": name}
    else:
        expects_an_error = any(each.subject == "$error" for each in program.expectations)
        assert expects_an_error or not trace.ends_in_error
        assert trace.ending == {"kind": "exit", "status": program.status}
        assert_holds_the_output(trace, as_written(recording.stdout), program)
