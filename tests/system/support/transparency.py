"""Recording a command that must do what it does alone."""

from collections.abc import Sequence

from support.ctrace import Ctrace, Recording
from support.processes import Word, run

FAST_ENGINES = ("breakpoint", "probe")


def record_as_alone(
    ctrace: Ctrace, options: Sequence[str], command: Sequence[Word], stdin: bytes = b""
) -> Recording:
    alone = run(command, stdin, cwd=ctrace.workdir)
    traced = ctrace.record(*options, *command, stdin=stdin)
    assert (traced.status, traced.stdout) == (alone.status, alone.stdout), traced.stderr
    return traced
