"""Every program in testprogs/, under each compiler, kind of build and engine."""

import signal

import pytest

from support.building import COMPILERS
from support.comparing import first_difference
from support.ctrace import ENGINES
from support.expectations import unmet
from support.processes import run
from support.testprogs import all_programs
from support.trace import as_written

pytestmark = [
    pytest.mark.parametrize("compiler", COMPILERS),
    pytest.mark.parametrize("program", all_programs(), ids=lambda program: program.name),
]


@pytest.fixture
def record(program, compiler, build, ctrace):
    """Records the program, and requires the output and status that it has alone."""

    def record(flags=(), options=(), into=None):
        binary = build(program.path, *flags, *program.flags, compiler=compiler)
        alone = run([binary], program.stdin, cwd=ctrace.workdir)
        traced = ctrace.record(*options, *program.options, binary, stdin=program.stdin, into=into)
        assert traced.status == alone.status, traced.stderr
        assert traced.stdout == alone.stdout
        assert alone.stderr in traced.stderr
        return traced

    return record


def assert_as_expected(recording, program):
    trace = recording.trace
    faults = [fault for each in program.expectations if (fault := unmet(trace, each))]
    assert not faults, "\n".join(faults)
    assert recording.status == program.status
    assert trace.ends_in_error == (program.status < 0)
    if program.status < 0:
        number = -program.status
        assert trace.ending == {
            "kind": "signal",
            "signal": number,
            "name": signal.Signals(number).name,
        }
    else:
        assert trace.ending == {"kind": "exit", "status": program.status}
        assert trace.output("stdout") == as_written(recording.stdout)


@pytest.mark.parametrize("engine", ENGINES)
def test_expectations(record, program, engine):
    assert_as_expected(record(options=["--engine", engine]), program)


@pytest.mark.parametrize("flags", ["-gdwarf-4 -no-pie", "-static"], ids=["dwarf4", "static"])
def test_other_builds(record, program, flags):
    assert_as_expected(record(flags.split()), program)


def test_engines_agree(record, program):
    reference = record(options=["--engine", "step"], into="step").trace
    for engine in ("breakpoint", "probe"):
        trace = record(options=["--engine", engine], into=engine).trace
        difference = first_difference(reference, trace, program.varies)
        assert not difference, f"step and {engine} part at {difference}"


def test_optimised(record):
    assert "main" in [call.function for call in record(["-O2"]).trace.calls]
