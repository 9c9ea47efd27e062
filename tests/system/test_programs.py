"""Every program in testprogs/, under each compiler and engine, and built in one other way."""

import zlib

import pytest

from support.agreement import agreement_of
from support.comparing import first_difference
from support.testprogs import all_programs
from support.verdicts import Subject, assert_as_expected

PROGRAMS = all_programs()
OTHER_FLAGS = {"O0": [], "dwarf4": ["-gdwarf-4", "-no-pie"], "static": ["-static"], "O2": ["-O2"]}


def usual_compilers(program):
    """The compiler matters little to threads, children and signals."""
    return program.compilers[:1] if program.is_concurrent else program.compilers


def other_build(program):
    """The same in every run, and each kind for a like share of the programs."""
    usual = usual_compilers(program)
    builds = [(each, kind) for each in usual for kind in ("dwarf4", "static", "O2")]
    builds += [(each, "O0") for each in program.compilers if each not in usual]
    return builds[zlib.crc32(program.name.encode()) % len(builds)]


USUAL_BUILDS = [(program, each) for program in PROGRAMS for each in usual_compilers(program)]
OTHER_BUILDS = [(each, *other_build(each)) for each in PROGRAMS if not each.has_single_build]


def for_each(names, cases):
    return pytest.mark.parametrize(names, cases, ids=lambda part: getattr(part, "name", part))


@pytest.fixture
def subject(program, compiler, build, ctrace):
    def subject(*flags):
        binary = build(program.path, *flags, *program.flags, compiler=compiler)
        return Subject(program, binary, ctrace)

    return subject


@for_each("program, compiler", USUAL_BUILDS)
def test_expectations(subject, program):
    built, reference = subject(), None
    for engine in program.engines:
        print(f"On the {engine} engine:")
        recording = built.record(["--engine", engine])
        assert_as_expected(recording, program)
        if reference and not program.is_concurrent and engine == "probe":
            assert not agreement_of(reference, recording.trace, program.varies).conflicts
        elif reference and not program.is_concurrent:
            difference = first_difference(reference, recording.trace, program.varies)
            assert not difference, f"{program.engines[0]} and {engine} part at {difference}"
        reference = reference or recording.trace


@for_each("program, compiler, kind", OTHER_BUILDS)
def test_other_builds(subject, program, kind):
    recording = subject(*OTHER_FLAGS[kind]).record()
    if kind == "O2":
        assert "main" in [call.function for call in recording.trace.calls]
    else:
        assert_as_expected(recording, program)
