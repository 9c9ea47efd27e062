"""Unset locals under other ways of laying out a frame, and of recording."""

import json

import pytest

from support.building import COMPILERS, compile_to
from support.expectations import unmet
from support.testprogs import all_programs

PROGRAMS = {each.path.stem: each for each in all_programs() if each.path.stem.startswith("unset_")}
UNINITIALISED = "-ftrivial-auto-var-init=uninitialized"
LAYOUTS = [["-fomit-frame-pointer"], ["-fstack-protector-all", "-fstack-clash-protection"]]


def faults(trace, program):
    return [fault for each in program.expectations if (fault := unmet(trace, each))]


@pytest.mark.parametrize("flags", LAYOUTS, ids=lambda flags: flags[0])
@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("name", ["unset_scalars", "unset_aggregates", "unset_jumps"])
def test_other_frames(build, ctrace, name, compiler, flags):
    program = PROGRAMS[name]
    binary = build(program.path, *program.flags, *flags, compiler=compiler)
    assert not faults(ctrace.record(binary).trace, program)


def test_the_flight_recorder_keeps_what_was_unset(build, ctrace):
    program = PROGRAMS["unset_scalars"]
    binary = build(program.path, *program.flags)
    assert not faults(ctrace.record("--last", "1000", binary).trace, program)


def test_nothing_is_unset_in_the_frames_of_a_sanitizer(build, ctrace):
    program = PROGRAMS["unset_aggregates"]
    binary = build(program.path, *program.flags, "-fsanitize=address")
    trace = ctrace.record(binary).trace
    assert "indexed" in [call.function for call in trace.calls]
    assert "<unset>" not in str(trace.events)


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_one_unset_variable_among_many_blocks(ctrace, workdir, compiler):
    blocks = [f"{{\nint own = {number};\nsum += own;\n}}" for number in range(200)]
    blocks[150] = "{\nint own;\nif (sum < 0)\nown = 1;\nsum += 1;\n}"
    source = workdir / "blocks.c"
    source.write_text("\n".join(["int main(void)\n{\nint sum = 0;", *blocks, "return 0;\n}\n"]))
    ctrace.record(compile_to(workdir / "blocks", [source, UNINITIALISED], compiler))
    rows = map(json.loads, ctrace.run("show", "--json", "-vv").stdout.splitlines())
    lines = source.read_text().splitlines()
    sums = [row for row in rows if "values" in row and lines[row["line"] - 1].startswith("sum +=")]
    expected = ["<unset>" if number == 150 else str(number) for number in range(200)]
    assert [row["values"]["own"] for row in sums] == expected
