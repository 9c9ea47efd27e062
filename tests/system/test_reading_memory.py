"""The reading commands on unset, fresh and freed memory, arrays behind pointers, and globals."""

import json

import pytest

from support.building import COMPILERS
from support.ctrace import Ctrace, assert_refused
from support.exporting import export
from support.places import PROGRAMS, line_of

SOURCE = PROGRAMS / "lifetimes.c"
UNSET = "spare: <unset>, unset: <unset>"
UNFILLED = "-ftrivial-auto-var-init=uninitialized"


def at(text):
    return line_of(SOURCE, text)


def freed(text):
    return f"<freed at lifetimes.c:{at(text)}>"


@pytest.fixture(scope="module", params=COMPILERS)
def program(request, build):
    return build(SOURCE, UNFILLED, compiler=request.param)


@pytest.fixture(scope="module")
def ctrace(program, tmp_path_factory):
    ctrace = Ctrace(tmp_path_factory.mktemp("lifetimes"))
    assert ctrace.record("--aslr", "--watch", "shelf", program, "-").status == 0
    return ctrace


def objects(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_show_lists_each_change_once_and_no_garbage(ctrace):
    changes, line = {}, None
    for row in ctrace.run("show", "-v").stdout.decode().splitlines():
        if "⬥" in row:
            changes.setdefault(line, []).append(row.split("⬥")[1].strip())
        elif "lifetimes.c:" in row:
            line = int(row.split(":")[1].split()[0])
    expected = {
        "pending = 0": ["pending = 0"],
        "row[0] =": ["row[0] = 71"],
        "half.v =": ["half.v = 73"],
        "copy = half": [f"copy = {{v: 73, {UNSET}}}"],
        "*heap = malloc": ["heap = &<new block of 20>"],
        "items[at] =": ["items[3] = 44"],
        "calls++": ["calls = 1"],
        "for (int *p": ["p = &[10, ... 18 more]"],
        "cells[1].v =": ["cells[1].v = 2"],
        "realloc(": [f"cells = [{{v: 1, {UNSET}}}, {{v: 2, {UNSET}}}, <31 unset>, ... 7 more]"],
        "*text = malloc": ["text = &<new block>"],
        "free(text)": [f"*text = {freed('free(text)')}"],
        "free(cells)": [f"*cells = {freed('free(cells)')}"],
    }
    changes[at("for (int *p")].pop(0)  # its first value
    assert {text: changes.get(at(text)) for text in expected} == expected
    reported = [change for line in changes.values() for change in line]
    assert [each for each in reported if "calls" in each] == ["calls = 1", "calls = 6"]
    assert not [each for each in reported if each.endswith("= <unset>")]


@pytest.mark.parametrize(
    ("expression", "expected"),
    {
        "pending": [("pending = 0", "<unset>"), ("pending = 0", "0")],
        "row[0]": [("pending = 0", "<unset>"), ("row[0] =", "71")],
        "calls": [("locals();", "0"), ("calls++", "1"), ("calls += 5", "6")],
        "shelf.stock": [("locals();", "40"), ("memcpy(", "33")],
        "heap[3]": [
            ("*heap = malloc", "<unset>"),
            ("items[at] =", "44"),
            ("free(block)", freed("free(block)")),
        ],
        "*heap": [
            ("*heap = malloc", "<unset>"),
            ("*p = 99", "99"),
            ("free(block)", freed("free(block)")),
        ],
        "cells->v": [
            ("*cells = malloc", "<unset>"),
            ("cells->v =", "1"),
            ("free(cells)", freed("free(cells)")),
        ],
    }.items(),
)
def test_history(ctrace, expression, expected):
    entries = objects(ctrace.run("history", "--json", expression))
    found = [(each["line"], each["value"]) for each in entries if "maybe_unset" not in each]
    assert found == [(at(text), value) for text, value in expected]


@pytest.mark.parametrize(("name", "text"), [("heap", "free(block)"), ("text", "free(text)")])
def test_the_history_of_a_pointer_ends_with_its_free(ctrace, name, text):
    last = objects(ctrace.run("history", "--json", name))[-1]
    assert (last["line"], last["value"]) == (at(text), "&" + freed(text))


def test_history_explains_a_miss(ctrace):
    assert_refused(ctrace.run("history", "heap[20]"), 2, "heap has only 20 elements")
    assert_refused(ctrace.run("history", "elsewhere"), 2, "--watch elsewhere")


@pytest.mark.parametrize(
    ("word", "expected"),
    {
        "same": None,
        "element": ("heap[1]", ["10", "11"]),
        "global": ("calls", ["6", "7"]),
        "longer": ("heap", ["&<new block of 20>", "&<new block of 21>"]),
        "leak": ("text", ["&" + freed("free(text)"), '"ab"']),
    }.items(),
)
def test_diff_finds_the_line_and_no_garbage(ctrace, program, word, expected):
    assert ctrace.record("--aslr", program, word, into=word).status == 0
    found = objects(ctrace.run("diff", "--json", "ctrace.data", word))
    wanted = [(at(f'"{word}"'), *expected)] if expected else []
    assert [(each["line"], each["name"], each["values"]) for each in found] == wanted


def test_a_block_is_one_object_in_graphery(ctrace):
    records = export(ctrace, "graphery")[0]
    last = [each for each in records if each["line"] == at("*p = 99")][-1]["variables"]
    whole, rest = last["main\u200b@heap"], last["main\u200b@p"]
    assert whole["pythonId"] == rest["pythonId"]
    assert rest["repr"]
    assert [each["pythonId"] for each in whole["repr"][1:]] == [e["pythonId"] for e in rest["repr"]]


def test_a_filtered_copy_keeps_the_marks(program, tmp_path):
    ctrace = Ctrace(tmp_path)
    ctrace.record("--engine", "breakpoint", program, "-")
    assert ctrace.run("export", "codetracer", "--steps", "2:", "-o", "copy").status == 0
    assert [ctrace.run("check", name).status for name in ("ctrace.data", "copy")] == [0, 0]
    for mark in ('"garbage":', '"fresh":true', '"block":'):
        texts = [
            (ctrace.workdir / name / "trace.json").read_text() for name in ("copy", "ctrace.data")
        ]
        assert texts[0].count(mark) == texts[1].count(mark) > 0


@pytest.mark.parametrize("compiler", COMPILERS)
def test_random_garbage_is_no_difference_wherever_it_is_copied(build, tmp_path, compiler):
    ctrace = Ctrace(tmp_path)
    for name in "ab":
        program = build(PROGRAMS / "leftovers.c", UNFILLED, compiler=compiler)
        assert ctrace.record("--aslr", program, into=name).status == 0
    done = ctrace.run("diff", "--json", "a", "b")
    assert (done.status, objects(done)) == (0, [])
