"""`ctrace diff` finds where two runs part, and nothing where they do not."""

import json
import shutil

import pytest

from support.building import COMPILERS, compile_to
from support.ctrace import assert_refused
from support.places import PROGRAMS, line_of
from support.processes import run

NOISY = PROGRAMS / "noisy.c"


def findings(ctrace, *words):
    done = ctrace.run("diff", "--json", "a", "b", *words)
    found = {entry["kind"]: entry for entry in map(json.loads, done.stdout.splitlines())}
    assert done.status == bool(found), done
    return found


def record_both(ctrace, program, first, second):
    ctrace.record(program, *first.split(), into="a")
    ctrace.record(program, *second.split(), into="b")


@pytest.mark.parametrize("compiler", COMPILERS)
def test_one_input_is_the_same_at_other_addresses_and_in_other_folders(ctrace, workdir, compiler):
    for name in ("a", "b"):
        folder = workdir / f"built-{name}"
        folder.mkdir()
        shutil.copy(NOISY, folder)
        # Not compile_to(), whose flags would hide the leftovers in unset variables.
        assert run([compiler, "-g", "-w", NOISY.name, "-o", "noisy"], cwd=folder).status == 0
        assert ctrace.record("--aslr", folder / "noisy", "4", name, into=name).status == 0
    assert findings(ctrace) == {}


@pytest.mark.parametrize("compiler", COMPILERS)
def test_the_first_value_and_the_first_branch(ctrace, build, compiler):
    record_both(ctrace, build(NOISY, compiler=compiler), "4 -", "5 -")
    found = findings(ctrace)
    assert list(found) == ["value", "flow"]
    value = found["value"]
    assert (value["line"], value["name"], value["values"]) == (
        line_of(NOISY, "strtol"),
        "n",
        ["4", "5"],
    )
    assert found["flow"]["line"] == line_of(NOISY, "number % 2")


def test_ignored_names_give_way_to_the_next_difference(ctrace, build):
    record_both(ctrace, build(NOISY), "4 -", "6 -")
    found = findings(ctrace, "--ignore", "n", "--ignore", "number")
    assert (found["value"]["name"], found["value"]["line"]) == ("halve()", line_of(NOISY, "/ 2"))
    assert found["output"]["values"] == ['"3\\n"', '"4\\n"']
    names = ("n", "number", "halve", "half", "stdout")
    assert findings(ctrace, *(f"--ignore={name}" for name in names)) == {}


def test_a_crash_is_reported_as_another_ending(ctrace, build):
    record_both(ctrace, build(NOISY), "4 -", "4 crash")
    found = findings(ctrace)
    assert found["flow"]["line"] == line_of(NOISY, '"crash"')
    assert found["ending"]["values"] == ["exit 0", "SIGABRT"]


def test_a_limit_is_reported_as_a_cut(ctrace, build):
    ctrace.record(build(NOISY), "4", "-", into="a")
    ctrace.record("--fuel", "20", build(NOISY), "4", "-", into="b")
    assert [(kind, entry["run"]) for kind, entry in findings(ctrace).items()] == [("cut", 2)]


def record_edit(ctrace, build, old, new):
    edited = ctrace.workdir / "edited.c"
    edited.write_text("// Two more\n// lines.\n" + NOISY.read_text().replace(old, new))
    ctrace.record(build(NOISY), "4", "-", into="a")
    ctrace.record(compile_to(ctrace.workdir / "edited", [edited]), "4", "-", into="b")
    return edited


def test_comments_and_lines_without_effect_change_nothing(ctrace, build):
    record_edit(ctrace, build, "half += 1;", "/* a\n b */ half+=1; // c\n\n halve(3);")
    assert findings(ctrace) == {}


@pytest.mark.parametrize("new", ["half += 2;", "half += 1;\n half++;"])
def test_an_edited_statement_is_found_by_its_effect(ctrace, build, new):
    edited = record_edit(ctrace, build, "half += 1;", new)
    found = findings(ctrace)
    assert list(found) == ["value", "output"]
    assert found["value"]["values"] == ["3", "4"]
    assert found["value"]["lines"] == [line_of(NOISY, "half += 1"), line_of(edited, new[-7:])]


def test_threads_are_compared_one_by_one(ctrace, build):
    record_both(ctrace, build(PROGRAMS / "two_workers.c", "-pthread"), "3", "4")
    value = findings(ctrace)["value"]
    assert (value["thread"], value["name"], value["values"]) == (3, "share", ["3", "4"])


def test_a_thread_that_crashed_is_found_at_the_end_of_its_trace(ctrace, build):
    record_both(ctrace, build(PROGRAMS / "two_workers.c", "-pthread"), "3", "0")
    found = findings(ctrace)
    assert (found["value"]["thread"], found["value"]["values"]) == (3, ["3", "0"])
    assert found["ending"]["values"] == ["exit 0", "SIGFPE"]


def test_trouble(ctrace):
    assert_refused(ctrace.run("diff", "a"), 2, "two traces")
    assert_refused(ctrace.run("diff", "nowhere", "b"), 2, "nowhere")


def test_another_variant_or_length_is_a_difference(ctrace, build):
    record_both(ctrace, build(PROGRAMS / "shapes.rs"), "", "more")
    value = findings(ctrace, "--ignore=extra")["value"]
    assert (value["name"], value["values"]) == ("chosen", ["Ok(7)", "Err(7)"])
    assert findings(ctrace, "--ignore=extra", "--ignore=chosen")["value"]["name"] == "sized"
