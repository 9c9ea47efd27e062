"""Every program in testprogs/, under each compiler, kind of build and engine."""

import signal

import pytest

from support.building import COMPILERS
from support.comparing import first_difference
from support.expectations import unmet
from support.processes import run
from support.testprogs import all_programs
from support.trace import as_written

PROGRAMS = all_programs()
OTHER_FLAGS = {"dwarf4": ["-gdwarf-4", "-no-pie"], "static": ["-static"]}

# The compiler matters little to threads, children and signals, so those get fewer builds.
BUILDS = [
    (program, compiler)
    for program in PROGRAMS
    for compiler in (["gcc"] if program.is_concurrent else COMPILERS)
]
USUAL_RUNS = [
    *((program, compiler, engine) for program, compiler in BUILDS for engine in program.engines),
    *((program, "clang", "probe") for program in PROGRAMS if program.is_concurrent),
]
OTHER_BUILDS = [
    (program, compiler, kind)
    for program, compiler in BUILDS
    for kind in (["static"] if program.is_concurrent else OTHER_FLAGS)
]


def for_each(names, cases):
    return pytest.mark.parametrize(names, cases, ids=lambda part: getattr(part, "name", part))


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


def assert_holds_the_output(trace, output, program):
    if program.is_concurrent:  # each thread's and process's share is stored apart
        recorded = "".join(each.output("stdout") for each in trace.family)
        assert sorted(recorded.splitlines()) == sorted(output.splitlines())
    else:
        assert trace.output("stdout") == output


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
        assert_holds_the_output(trace, as_written(recording.stdout), program)


@for_each("program, compiler, engine", USUAL_RUNS)
def test_expectations(record, program, engine):
    assert_as_expected(record(options=["--engine", engine]), program)


@for_each("program, compiler, kind", OTHER_BUILDS)
def test_other_builds(record, program, kind):
    assert_as_expected(record(OTHER_FLAGS[kind]), program)


@for_each("program, compiler", [case for case in BUILDS if not case[0].is_concurrent])
def test_engines_agree(record, program):
    reference = record(options=["--engine", "step"], into="step").trace
    for engine in ("breakpoint", "probe"):
        trace = record(options=["--engine", engine], into=engine).trace
        difference = first_difference(reference, trace, program.varies)
        assert not difference, f"step and {engine} part at {difference}"


@for_each("program, compiler", BUILDS)
def test_optimised(record):
    assert "main" in [call.function for call in record(["-O2"]).trace.calls]
