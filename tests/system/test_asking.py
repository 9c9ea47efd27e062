"""`print` and `stack` answer at any moment, and `find` lists the steps that match."""

import tempfile
from pathlib import Path

import pytest

from support.asking import ASKING, LEDGER, LONG_RUN, marked, place, printed, rows
from support.building import COMPILERS, compile_to
from support.ctrace import Ctrace, assert_mentions, assert_refused
from support.places import ROOT

SUMS = ("--at", place(LEDGER, "sums"))


@pytest.fixture(scope="module", params=COMPILERS)
def ledger(request, build):
    with tempfile.TemporaryDirectory(prefix="ctrace-test-") as folder:
        ctrace = Ctrace(Path(folder))
        program = build(LEDGER, "-ftrivial-auto-var-init=uninitialized", compiler=request.param)
        assert ctrace.record(program, stdin=b"xyz").status == 0
        yield ctrace


@pytest.mark.parametrize(
    ("expression", "data"),
    {
        "price": 11,
        "list->next->next->next->next->amount": 11,
        "list->next->next->next->next->next": None,
        "cells[700] + base": 490003,
        "cells[fee * 2]": 64,
        "*(cells + 3)": 9,
        "&cells[9] - &cells[2]": 7,
        "list->tries": 7,
        "list->note": "odd",
        'list->note == "odd"': 1,
        'list->next->note == "odd"': 0,
        "copy.kind == CARD && !copy.paid": 1,
        "(unsigned char)(price * 30)": 74,
        "((struct entry *)(char *)list)->amount": 15,
        "sizeof(struct entry)": 32,
        "-1 < 1u": 0,
        "price / 2.0": 5.5,
        "0 && list->next->next->next->next->next->amount": 0,
        "1ul << 60": str(1 << 60),
    }.items(),
)
def test_values(ledger, expression, data):
    assert printed(ledger, expression, *SUMS)["data"] == data


def test_keys_of_a_value(ledger):
    row = printed(ledger, "copy", *SUMS)
    assert (row["path"], row["line"]) == (str(LEDGER), marked(LEDGER, "sums"))
    assert (row["function"], row["thread"]) == ("main", 1)
    assert row["address"] == printed(ledger, "&copy", *SUMS)["data"]["address"]
    assert row["data"]["next"]["target"]["amount"] == 14
    assert "amount: 15" in row["value"]
    assert "last_seen" not in row
    assert printed(ledger, "price", "--step", str(row["step"]), "--hex")["value"] == "0xb"


def test_each_visit_or_one(ledger):
    at = ("print", "entry->amount", "--at", place(LEDGER, "links"))
    assert [row["data"] for row in rows(ledger, *at)] == [11, 12, 13, 14, 15]
    assert [row["data"] for row in rows(ledger, *at, "--visit", "2")] == [12]
    assert [row["data"] for row in rows(ledger, *at, "--visit", "-1")] == [15]
    assert_refused(ledger.run(*at, "--visit", "6"), 2, "5")


def test_a_callers_frame_has_present_memory(ledger):
    at = ("--at", place(LEDGER, "has summed"), "--frame", "1")
    assert printed(ledger, "list->amount", *at)["data"] == 15
    assert printed(ledger, "list", *at[:2])["data"] is None
    frames = rows(ledger, "stack", *at[:2])
    assert [(frame["frame"], frame["function"], frame["line"]) for frame in frames] == [
        (0, "sum_of", marked(LEDGER, "has summed")),
        (1, "main", marked(LEDGER, "sums")),
    ]
    assert (frames[0]["values"]["sum"], frames[1]["values"]["paid"]) == ("65", "11")


def test_what_has_no_value_says_why(ledger):
    ends = ("--at", place(LEDGER, "ends"))
    assert "freed" in printed(ledger, "gone->amount", *ends)["data"]["missing"]
    unset = printed(ledger, "copy.amount", "--at", place(LEDGER, "copies"))
    assert unset["data"] == {"missing": "unset"}


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["print", "price +* "], "column 10"),
        (["print", "pirce"], "did you mean price"),
        (["print", "list->nxet"], "did you mean next"),
        (["print", "price = 1"], "compare with =="),
        (["print", "twice(1)"], "call"),
        (["print", "price / (fee - 4)", "--step", "-3"], "zero"),
        (["print", "kept"], "--at"),
        (["print", "(" * 300 + "1" + ")" * 300], "200"),
        (["print", "1+" * 3000 + "1"], "4096"),
        (["print", "price", "--step", "99999"], "from 0 to"),
        (["print", "price", "--frame", "3"], "frame"),
        (["print", "price", "--at", place(LEDGER, "never runs")], "line"),
        (["why", "price + 1"], "operands"),
        (["find", "--where", "$result"], "--call"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_questions(ledger, words, advice):
    assert_refused(ledger.run(*words), 2, advice)


def test_format_1_is_refused_with_a_remedy(ctrace):
    stored = next(path.parent for path in (ROOT / "tests/data/format-1").rglob("trace.json"))
    assert_refused(ctrace.run("print", "1", stored), 2, "record", "again")


@pytest.mark.parametrize(
    ("options", "marks"),
    [
        (["--line", place(LEDGER, "books"), "--where", "amount > 13"], ["books"] * 2),
        (["--output", "FAIL 15"], ["complains"]),
        (["--errors"], ["fails"]),
        (["--where", "sum > 40", "--first"], ["walks"]),
        (["--entry", "sum_of", "--where", "sum == 65 && i == 4", "--first"], ["walks"]),
        (["--line", place(LEDGER, "adds up"), "--where", "list->next->amount == 11"], ["adds up"]),
    ],
)
def test_find(ledger, options, marks):
    found = rows(ledger, "find", *options)
    assert [row["line"] for row in found] == [marked(LEDGER, mark) for mark in marks]


def test_find_calls_by_arguments_and_results(ledger):
    calls = rows(ledger, "find", "--call", "add_*")
    assert len(calls) == 5
    where = ("--where", "$result->amount == amount && amount % 2 == 0")
    assert rows(ledger, "find", "--call", "add_*", *where, "--last")[0]["step"] == calls[3]["step"]
    assert printed(ledger, "amount", "--step", str(calls[3]["step"]))["data"] == 14


def test_find_has_greps_status_and_counts_what_it_cannot_try(ledger):
    done = ledger.run("find", "--line", place(LEDGER, "fills"), "--where", "5 / (i % 100) > 5")
    assert (done.status, done.stdout) == (1, b"")
    assert_mentions(done.stderr, "10 steps", "zero")
    assert_refused(ledger.run("find", "--call", "twcie"), 1, "did you mean twice")


def test_history_of_one_object_whoever_points_to_it(ledger):
    at = ("--at", place(LEDGER, "links"), "--visit", "3")
    changes = rows(ledger, "history", "entry->amount", *at)
    assert [(row["line"], row["value"]) for row in changes][-1] == (marked(LEDGER, "books"), "13")
    assert {row["value"] for row in changes} <= {"0", "13"}


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "stock.cpp": {
            "counts[299] + counts.size": 898,
            "book->price": 42,
            "item.title.size": 41,
            'item.title == "a title too long to lie inside its string"': 1,
            "shop::opened": 9,
            "*spare": 7,
            "shelves.size": 2,
        },
        "stock.rs": {
            "counts[299] + counts.size": 898,
            "item.price": 42,
            'item.name == "pen"': 1,
            "pair.1": -2,
            "part[3]": 26,
        },
    }.items(),
)
def test_other_languages(ctrace, build, name, expected):
    source = ASKING / name
    ctrace.record(build(source))
    at = ("--at", place(source, "ends"), "--visit", "1")
    assert {text: printed(ctrace, text, *at)["data"] for text in expected} == expected
    price = "book->price" if name.endswith("cpp") else "item.price"
    assert rows(ctrace, "why", price, *at)[0]["line"] == marked(source, "prices")
    assert rows(ctrace, "why", "counts[299]", *at)[0]["line"] == marked(source, "pushes")


def test_memory_that_a_step_did_not_reach_is_marked_or_missing(ctrace, build):
    ctrace.record("--engine", "breakpoint", build(LEDGER))
    far = printed(ctrace, "list->next->next->next->next->amount", *SUMS)
    assert (far["data"], far["last_seen"] < far["step"]) == (11, True)
    done = ctrace.run("print", "cells[700]", *SUMS)
    assert b"490000" not in done.stdout
    assert_mentions(done.stdout.decode() + done.stderr, "not recorded", "--elements")


def test_a_run_of_many_chunks(ctrace, build):
    ctrace.record("--compress", build(LONG_RUN))
    state = 1
    for _ in range(70000):
        state = (state * 2654435761 + 1) % 2**32
    at = ("--at", place(LONG_RUN, "churns"), "--visit", "170001")
    assert printed(ctrace, "state", *at)["data"] == state
    assert printed(ctrace, "*early", *at, "--frame", "1")["data"] == 41
    chain = rows(ctrace, "why", "seen", "--at", place(LONG_RUN, "ends"))
    assert [row["line"] for row in chain] == [marked(LONG_RUN, m) for m in ("reads", "writes")]
    assert len(rows(ctrace, "find", "--call", "mix", "--where", f"$result == {state}")) == 2
    (half,) = rows(ctrace, "find", "--output", "half")
    assert half["line"] == marked(LONG_RUN, "reports")


def test_templates_still_show_their_writes_once_they_run_unwatched(ctrace, build):
    source = ASKING / "templates.cpp"
    assert ctrace.record("--compress", build(source, "-pthread")).stdout == b"29997\n"
    for visit in 100, 29000:
        row = printed(ctrace, "window", "--at", place(source, "pushes"), "--visit", str(visit))
        assert (row["data"], row.get("last_seen")) == ([visit - 3, visit - 2], None)
    ends = ("--at", place(source, "ends"))
    assert printed(ctrace, "window", *ends)["data"] == [29997, 29998, 29999, -1]


def test_a_large_value_leaves_room_for_the_others(ctrace, workdir):
    members = "".join(f"int member_{i};" for i in range(90))
    (workdir / "a.c").write_text(
        f"""struct state {{ {members} }} state;
        int use(struct state *all, int line) {{ return all->member_0 + line; }}
        int main(void) {{ return use(&state, 77) - 77; }}"""
    )
    ctrace.record(compile_to(workdir / "a", [workdir / "a.c"]))
    for words in (["find", "--call", "use"], ["why", "all", "--step", "3"], ["stack"]):
        done = ctrace.run(*words)
        assert max(map(len, done.stdout.decode().splitlines())) < 240
        assert_mentions(done.stderr, "ctrace print")
    assert b", line = 77)" in ctrace.run("find", "--call", "use").stdout


def test_a_large_block_that_is_freed_and_made_again_has_none_of_its_old_bytes(ctrace, workdir):
    (workdir / "a.c").write_text(
        """#include <malloc.h>
        #include <string.h>
        int main(void) {
            mallopt(M_MMAP_MAX, 0), mallopt(M_TRIM_THRESHOLD, 1 << 30);
            char *cells = memset(malloc(1 << 20), 7, 1 << 20);
            for (volatile int i = 0; i < 400000; i++)
                cells[i % 64] = i;
            free(cells);
            cells = malloc(1 << 20);
            cells[500001] = 9;
            return 0;
        }"""
    )
    ctrace.record("--compress", compile_to(workdir / "a", [workdir / "a.c"]))
    assert printed(ctrace, "cells[500000]", "--at", "a.c:8")["data"] == 7
    assert printed(ctrace, "cells[500000]")["data"] == {"missing": "unset"}
    assert printed(ctrace, "cells[500001]")["data"] == 9
