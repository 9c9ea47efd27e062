"""`why` names the last write, and follows the value back as far as it can prove."""

import pytest

from support.asking import LEDGER, marked, place, rows
from support.building import COMPILERS
from support.places import ROOT

SUMS = ("--at", place(LEDGER, "sums"))


def chain(ctrace, *words):
    return [(row["line"], row["expression"], row["value"]) for row in rows(ctrace, "why", *words)]


def links(*expected):
    return [(marked(LEDGER, mark), name, value) for mark, name, value in expected]


@pytest.mark.parametrize("engine", ["probe", "breakpoint"])
@pytest.mark.parametrize("compiler", COMPILERS)
def test_through_results_and_arguments_to_a_computation(ctrace, build, compiler, engine):
    ctrace.record("--engine", engine, build(LEDGER, compiler=compiler))
    assert chain(ctrace, "paid", *SUMS) == links(
        ("passes", "paid", "11"),
        ("hands back", "pass()", "11"),
        ("keeps", "kept", "11"),
        ("passes", "given", "11"),
        ("computes", "price", "11"),
    )
    last = rows(ctrace, "why", "paid", *SUMS)[-1]
    assert (last["source"], last["operands"][0]) == (
        "computed",
        {"expression": "base", "value": "3"},
    )


@pytest.mark.parametrize("compiler", COMPILERS)
def test_memcpy_input_constants_and_bit_fields(ctrace, build, compiler):
    ctrace.record(build(LEDGER, compiler=compiler), stdin=b"xyz")
    assert chain(ctrace, "copy.amount", *SUMS) == links(
        ("copies", "copy.amount", "15"),
        ("books", "list->amount", "15"),
        ("adds", "amount", "15"),
    )
    typed = rows(ctrace, "why", "first", *SUMS)
    assert [row["line"] for row in typed] == [
        marked(LEDGER, "takes a letter"),
        marked(LEDGER, "reads"),
    ]
    assert typed[-1]["source"] == "input"
    (kind,) = rows(ctrace, "why", "copy.kind", *SUMS)
    assert (kind["line"], kind["source"]) == (marked(LEDGER, "pays by card"), "constant")
    assert chain(ctrace, "list->tries", *SUMS)[0][0] == marked(LEDGER, "tries")
    assert chain(ctrace, "list->paid", *SUMS)[0][0] == marked(LEDGER, "allocates")


def test_the_very_object_and_not_its_name(ctrace, build):
    ctrace.record(build(LEDGER))
    books = rows(ctrace, "find", "--line", place(LEDGER, "books"))
    assert rows(ctrace, "why", "list->next->next->amount", *SUMS)[0]["step"] == books[2]["step"]


@pytest.mark.parametrize("compiler", COMPILERS)
def test_the_crash_report_ends_with_the_chain(ctrace, build, compiler):
    done = ctrace.record(build(LEDGER, compiler=compiler), "crash")
    expected = [marked(LEDGER, mark) for mark in ("walks", "cuts", "spoils")]
    assert [line for line, _, _ in chain(ctrace, "list")] == expected
    quoted = done.stderr.partition("got that value here")[2]
    starts = [quoted.index(f"ledger.c:{line} ") for line in expected]
    assert starts == sorted(starts)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_optimised_code_gets_the_right_line(ctrace, build, compiler):
    ctrace.record(build(LEDGER, "-O2", "-fno-inline", compiler=compiler))
    at = ("--at", place(LEDGER, "adds up"), "--visit", "1")
    assert chain(ctrace, "list->amount", *at)[0] == links(("books", "list->amount", "15"))[0]


def test_a_part_of_what_was_copied_is_not_named_as_the_whole(ctrace, build):
    ctrace.record(build(ROOT / "docs/tutorial/guests.c"), "Bartholomew")
    assert chain(ctrace, "guest")[-1][1:] == ("bytes 8 to 11 of name", '"mew"')
