"""`ctrace history` names the line that made each change, and never a wrong one."""

import json
import tempfile
from pathlib import Path

import pytest

from support.building import COMPILERS
from support.ctrace import Ctrace, assert_refused
from support.places import PROGRAMS, ROOT, line_of

CHANGES = PROGRAMS / "changes.c"
GUESTS = ROOT / "docs/tutorial/guests.c"
SHARED = PROGRAMS / "shared_counter.c"


@pytest.fixture(scope="module", params=COMPILERS)
def changes(request, build):
    with tempfile.TemporaryDirectory(prefix="ctrace-test-") as folder:
        ctrace = Ctrace(Path(folder))
        assert ctrace.record(build(CHANGES, compiler=request.param)).status == 0
        yield ctrace


def history(ctrace, *words):
    done = ctrace.run("history", "--json", *words)
    assert done.status == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize(
    ("expression", "expected"),
    {
        "x": {"int x = 1": "1", "*target = 7": "7", "*place = 8": "8", "memset(hidden": "0"},
        "a[2]": {"int a[200]": "3", "numbers[2] = 30": "30"},
        "first.low": {"struct node first": "0"},
        "first.high": {"struct node first": "0", "first.high = 5": "5"},
        "first.name[1]": {"struct node first": "0 '\\0'", "name_it(first": "97 'a'"},
        "p->next->v": {
            "*p = &first": "2",
            "second.v = 20": "20",
            "from->next = to": "3",
            "to->v = 22": "22",
            "strcpy(": "<p->next is 0x6d5b1b676e6f6c, unreadable>",
        },
    }.items(),
)
def test_each_change_has_its_line(changes, expression, expected):
    found = [(entry["line"], entry["value"]) for entry in history(changes, expression)]
    assert found == [(line_of(CHANGES, text), value) for text, value in expected.items()]


@pytest.mark.parametrize("compiler", COMPILERS)
def test_without_writes_a_callee_that_hides_the_bytes_leaves_the_blame_with_its_call(
    build, ctrace, compiler
):
    ctrace.record("--engine", "breakpoint", build(CHANGES, compiler=compiler))
    found = [(e["line"], e.get("during_call", False)) for e in history(ctrace, "x")]
    assert found[1] == (line_of(CHANGES, "*target = 7"), False)
    assert found[-1] == (line_of(CHANGES, "set_blindly(&x)"), True)


@pytest.mark.parametrize("expression", ["first.next", "first.name", "*p"])
def test_an_overflow_through_a_char_pointer(changes, expression):
    last = history(changes, expression)[-1]
    assert (last["function"], last["line"]) == ("name_it", line_of(CHANGES, "strcpy("))


def test_an_overflow_by_the_last_line_of_a_function(changes):
    assert history(changes, "second.next")[-1]["line"] == line_of(CHANGES, "stpcpy(")


def test_a_static_is_one_variable_in_all_calls(changes):
    found = [(entry["line"], entry["value"]) for entry in history(changes, "tally")]
    line = line_of(CHANGES, "++tally")
    assert found[:2] == [(line, "0"), (line, "1")]


def test_recursive_calls_have_a_variable_each(changes):
    assert [e["value"] for e in history(changes, "product")] == ["3", "2", "1", "6"]


def test_entry_narrows_it(changes):
    assert_refused(changes.run("history", "x", "--entry", "fill"), 2, "no variable 'x' inside fill")
    assert [e["value"] for e in history(changes, "*target", "--entry", "set_through")] == ["1", "7"]


def test_control_codes_are_spelt_out(changes):
    done = changes.run("history", "word")
    assert b"far too long" in done.stdout
    assert b"\033" not in done.stdout


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["prodcut"], "did you mean product"),
        (["first.nxet"], "did you mean next"),
        (["x.y"], "the type int"),
        (["a[1"], "at column 4: a ] is missing"),
        (["x", "--entry", "mian"], "did you mean main"),
        (["x", "nowhere"], "nowhere"),
    ],
)
def test_what_cannot_be_answered_gets_advice(changes, words, advice):
    assert_refused(changes.run("history", *words), 2, advice)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_the_line_that_corrupted_a_pointer_long_before_the_crash(ctrace, build, compiler):
    assert ctrace.record(build(GUESTS, compiler=compiler), "Bartholomew").status < 0
    last = history(ctrace, "list->next")[-1]
    assert (last["function"], last["line"]) == ("correct", line_of(GUESTS, "strcpy("))


def test_other_threads_cast_doubt_only_on_what_they_can_reach(ctrace, build):
    assert ctrace.record(build(SHARED, "-pthread")).status == 0
    last = history(ctrace, "mine")[-1]
    assert (last["line"], last["value"]) == (line_of(SHARED, "mine = (baton"), "1")
    last = history(ctrace, "baton")[-1]
    assert (last["line"], last["value"]) == (None, "2")
    assert "other_thread" in last


def test_a_new_variant_or_length_is_a_change(ctrace, build):
    source = PROGRAMS / "shapes.rs"
    ctrace.record("--elements", "20", build(source))
    variants = {"mut outcome:": "Err(1)", "= Ok(1)": "Ok(1)", "= Err(3)": "Err(3)"}
    assert [(entry["line"], entry["value"]) for entry in history(ctrace, "outcome")] == [
        (line_of(source, text), value) for text, value in variants.items()
    ]
    found = history(ctrace, "long")
    assert [entry["line"] for entry in found] == [
        line_of(source, text) for text in ("let mut long", "push(1)", "push(2)", "clear()")
    ]
    assert found[-1]["value"] == "[]"


def test_an_index_into_a_text_counts_its_bytes(ctrace, build):
    ctrace.record(build(PROGRAMS / "binary_text.c"))
    for path, values in [("bytes[0]", ["-1", "-2"]), ("bytes[1]", ["97", "113"])]:
        assert [entry["value"].split()[0] for entry in history(ctrace, path)][-2:] == values
    assert history(ctrace, "bytes[6]")[-1]["value"].split()[0] == "0"
    assert_refused(ctrace.run("history", "bytes[i]"), 2, "no variable i")
