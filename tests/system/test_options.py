"""The command line, and each option of `ctrace record`."""

import os
import re

import pytest

from support.ctrace import ENGINES, OWN_FAILURE, assert_mentions, assert_refused
from support.expectations import reading
from support.places import PROGRAMS, line_of

GREET = PROGRAMS / "greet.c"
OPTIONS = (
    "-o --engine --depth --elements --text --fuel --max-size --float --discard --asm --aslr -q"
)


def last_step_of_main(trace):
    (step,) = trace.visits(GREET, line_of(GREET, "all are set"))
    return step


def test_version(ctrace):
    done = ctrace.run("--version")
    assert done.status == 0
    assert re.match(rb"ctrace \d+\.\d+", done.stdout)


def test_help_lists_the_commands(ctrace):
    done = ctrace.run("--help")
    assert done.status == 0
    assert b"record" in done.stdout


def test_help_of_record_lists_every_option(ctrace):
    done = ctrace.run("record", "--help")
    assert done.status == 0
    assert set(OPTIONS.split()) <= set(re.findall(r"-[-\w]+", done.stdout.decode()))


def test_a_mistyped_command_is_named(ctrace):
    assert_refused(ctrace.run("recrod"), 2, "recrod", "did you mean record")


def test_a_mistyped_option_is_named(ctrace, greet):
    assert_refused(ctrace.record("--dpeth", "1", greet), OWN_FAILURE, "--dpeth")


def test_record_needs_a_program(ctrace):
    assert_refused(ctrace.record(), OWN_FAILURE, "program")


def test_an_option_needs_its_value(ctrace):
    assert_refused(ctrace.record("--depth"), OWN_FAILURE, "--depth")


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--engine", "steam"),
        ("--depth", "17"),
        ("--depth", "-1"),
        ("--depth", "2x"),
        ("--depth", ""),
        ("--elements", "many"),
        ("--text", "-5"),
        ("--fuel", "1.5"),
        ("--fuel", "99999999999999999999999"),
        ("--max-size", "12Q"),
        ("--max-size", "99999999999999G"),
        ("--float", "hex"),
    ],
)
def test_a_bad_value_is_refused(ctrace, greet, option, value):
    assert_refused(ctrace.record(option, value, greet), OWN_FAILURE, option, value)
    assert not os.listdir(ctrace.workdir)


@pytest.mark.parametrize("separator", [[], ["--"]])
def test_words_after_the_program_are_its_own(ctrace, greet, separator):
    done = ctrace.record(*separator, greet, "-q", "--depth", "", "a b")
    assert done.stdout == b"[-q][--depth][][a b]hello\n"
    assert done.trace.metadata["args"] == ["-q", "--depth", "", "a b"]


def test_the_program_is_looked_up_in_path(ctrace, greet):
    done = ctrace.record(greet.name, env={"PATH": f"/nowhere:{greet.parent}"})
    assert done.stdout == b"hello\n"
    assert done.trace.paths[0] == str(GREET)


@pytest.mark.parametrize(
    ("options", "subject", "text"),
    [
        ("--depth 0", "kind(head)", "Raw"),
        ("--depth 0", "kind(word)", "Raw"),
        ("--depth 1", "head->id", "1"),
        ("--depth 1", "kind(head->next)", "Raw"),
        ("--depth 1", "word", '"greetings"'),
        ("", "head->next->id", "2"),
        ("--depth=16", "head->next->next", "nil"),
        ("--elements 3", "row", "[1, 2, 3, ... 1 more]"),
        ("--elements 4", "row", "[1, 2, 3, 4]"),
        ("--text 5", "word", '"greet..."'),
    ],
)
def test_options_that_bound_a_value(ctrace, greet, options, subject, text):
    trace = ctrace.record(*options.split(), greet).trace
    assert reading(trace, last_step_of_main(trace), subject) == text


@pytest.mark.parametrize(
    ("options", "finite", "infinite"),
    [
        ("", {"kind": "Float", "f": 0.1}, {"kind": "Raw", "r": "inf"}),
        ("--float number", {"kind": "Float", "f": 0.1}, {"kind": "Raw", "r": "inf"}),
        ("--float string", {"kind": "Float", "f": "0.1"}, {"kind": "Float", "f": "inf"}),
        ("--float raw", {"kind": "Raw", "r": "0.1"}, {"kind": "Raw", "r": "inf"}),
    ],
)
def test_float_spellings(ctrace, greet, options, finite, infinite):
    step = last_step_of_main(ctrace.record(*options.split(), greet).trace)
    assert finite.items() <= step.value("tenth").items()
    assert infinite.items() <= step.value("endless").items()


@pytest.mark.parametrize("engine", ENGINES)
def test_asm_gives_the_instructions_as_compiled(ctrace, greet, engine):
    trace = ctrace.record("--asm", "--engine", engine, greet).trace
    (printing,) = trace.visits(GREET, line_of(GREET, "puts("))
    assert all(step.assembly for step in trace.steps if step.is_visit)
    assert any("call" in instruction for instruction in printing.assembly)
    assert not any("int3" in text for step in trace.steps for text in step.assembly)


def test_there_is_no_asm_by_default(ctrace, greet):
    assert not any(step.assembly for step in ctrace.record(greet).trace.steps)


def test_discard_counts_the_steps_and_writes_nothing(ctrace, greet):
    done = ctrace.record("--discard", greet)
    assert (done.status, done.stdout) == (0, b"hello\n")
    assert not os.listdir(ctrace.workdir)
    assert_mentions(done.stderr, f"{len(ctrace.record(greet).trace.steps)} steps")


def test_addresses_repeat_unless_aslr_is_kept(ctrace, build):
    program = build(PROGRAMS / "addresses.c")
    first, second = ctrace.record(program), ctrace.record(program)
    assert first.stdout == second.stdout
    assert first.stdout.endswith(b"fixed\n")
    randomised = ctrace.record("--aslr", program, into="randomised")
    assert randomised.stdout.endswith(b"random\n")
    assert len(randomised.trace.steps) == len(second.trace.steps)
