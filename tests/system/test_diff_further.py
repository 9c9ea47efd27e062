"""`ctrace diff` with --entry, --skip, --all and --lines."""

import json

import pytest

from support.building import COMPILERS, compile_to
from support.ctrace import assert_mentions, assert_refused
from support.places import PROGRAMS, line_of

MACHINE = PROGRAMS / "machine.c"
DETOURS = PROGRAMS / "detours.c"
SCRIPT = "1 =a 2 =b 3 =c 4 =d 5 =e {} =f a b + f / print"


def record_both(ctrace, program, first, second):
    ctrace.record(program, *first.split(), into="a")
    ctrace.record(program, *second.split(), into="b")


def findings(ctrace, words):
    done = ctrace.run("diff", "--json", "a", "b", *words.split())
    found = [json.loads(line) for line in done.stdout.splitlines()]
    assert done.status == bool(found), done
    return found


def lines_of(found, kind):
    return [each["line"] for each in found if each["kind"] == kind]


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize(
    ("way", "branch"),
    [("1", "== '1'"), ("2", "== '2'"), ("3", "== '3'"), ("4", "== '4'"), ("5", "== '5'")],
)
def test_all_meets_again_in_the_same_turn(ctrace, build, compiler, way, branch):
    program = build(DETOURS, compiler=compiler)
    # A run that met the other a turn late would take the last detour at another time.
    record_both(ctrace, program, "0005 7", f"0{way}05 8")
    found = findings(ctrace, "--all --ignore ways")
    assert lines_of(found, "flow") == [line_of(DETOURS, branch)]
    assert [each["name"] for each in found if each["kind"] == "value"] == ["last"]
    assert lines_of(found, "output") == [line_of(DETOURS, "printf")]


@pytest.mark.parametrize("has_log", [True, False])
def test_all_counts_a_branch_that_recurs(ctrace, build, has_log):
    record_both(ctrace, build(DETOURS), "0" * 30 + " 7", "1" * 30 + " 7")
    for name in () if has_log else "ab":
        (ctrace.workdir / name / "run.ctrace").unlink()
    found = findings(ctrace, "--all --ignore ways")
    assert [each.get("count") for each in found] == [30] + [None] * 9
    assert_mentions(ctrace.run("diff", "--all", "a", "b").stdout.decode(), "first of 30 times")


def test_a_hash_seed_alone_is_passed_over(ctrace, build):
    record_both(ctrace, build(MACHINE), "1 " + SCRIPT.format(6), "2 " + SCRIPT.format(6))
    assert lines_of(findings(ctrace, ""), "flow") == [line_of(MACHINE, "while (table")]
    assert_mentions(ctrace.run("diff", "a", "b").stderr, "--all", "--skip", "--lines")
    assert findings(ctrace, "--skip slot_of --ignore seed") == []
    assert findings(ctrace, "--entry divide") == []


def test_a_bad_input_is_found_behind_another_hash_seed(ctrace, build):
    record_both(ctrace, build(MACHINE), "1 " + SCRIPT.format(6), "2 " + SCRIPT.format(0))
    check, complaint = line_of(MACHINE, "b == 0"), line_of(MACHINE, "division by zero")
    value, flow = findings(ctrace, "--entry divide")
    assert (value["name"], value["values"], flow["line"]) == ("b", ["6", "0"], check)
    assert check in lines_of(findings(ctrace, "--skip slot_*"), "flow")
    (branch,) = [each for each in findings(ctrace, "--all") if each["line"] == check]
    assert (branch["only"]["run"], branch["only"]["line"]) == (2, complaint)
    values = [json.dumps([each["steps"], each.get("name")]) for each in findings(ctrace, "--all")]
    assert values.count(next(each for each in values if "stack[" in each)) == 1
    text = ctrace.run("diff", "--all", "a", "b").stdout.decode()
    assert_mentions(text, f"machine.c:{check}", 'stderr "division by zero')


def test_lines_are_those_that_only_one_run_reached(ctrace, build):
    record_both(ctrace, build(MACHINE), "1 4 2 /", "1 4 0 /")
    found = findings(ctrace, "--lines")
    assert [(each["kind"], each["run"], each["line"], each["function"]) for each in found] == [
        ("line", 1, line_of(MACHINE, "a / b"), "divide"),
        ("line", 2, line_of(MACHINE, "division by zero"), "divide"),
        ("line", 2, line_of(MACHINE, "return -1"), "divide"),
    ]
    shown = ctrace.run("show", "--json", "--steps", str(found[1]["step"]), "b").stdout
    assert json.loads(shown)["line"] == found[1]["line"]
    assert findings(ctrace, "--lines --skip divide") == []
    assert findings(ctrace, "--lines --skip machine.c") == []
    assert findings(ctrace, "--lines --entry execute") == found


def test_lines_that_an_edit_has_moved_are_the_same(ctrace, build):
    edited = ctrace.workdir / "edited.c"
    edited.write_text("\n\n" + MACHINE.read_text().replace("if (b == 0)", "// Why.\nif (b == 0)"))
    ctrace.record(build(MACHINE), "1", "4", "2", "/", into="a")
    ctrace.record(compile_to(ctrace.workdir / "edited", [edited]), "1", "4", "2", "/", into="b")
    assert findings(ctrace, "--lines") == []


def test_lines_of_runs_that_were_cut_are_never_the_same(ctrace, build):
    for name in "ab":
        ctrace.record("--fuel", "9", build(MACHINE), "1", "4", "2", "/", into=name)
    for option in ("--lines", "--all", "--entry execute"):
        assert [each["kind"] for each in findings(ctrace, option)] == ["cut"]


def test_a_further_call_of_an_entry_is_a_difference(ctrace, build):
    record_both(ctrace, build(MACHINE), "1 4 2 /", "1 4 2 / 2 /")
    (flow,) = findings(ctrace, "--entry divide")
    assert (flow["kind"], flow["line"]) == ("flow", line_of(MACHINE, "= divide("))
    assert b"no further call" in ctrace.run("diff", "--entry", "divide", "a", "b").stdout


def test_unknown_names_get_the_near_ones(ctrace, build):
    record_both(ctrace, build(MACHINE), "1 4 2 /", "1 4 2 /")
    for option in ("--entry", "--skip"):
        assert_refused(ctrace.run("diff", option, "divid", "a", "b"), 2, "did you mean divide")


def test_what_differed_before_an_entry_counts_once_it_is_used(ctrace):
    source = ctrace.workdir / "state.c"
    source.write_text(
        "struct state { int seed, limit; };\n"
        "static int limit_of(struct state *state) {\n return state->limit;\n}\n"
        "int main(int argc, char **argv) {\n"
        " struct state state = { 10000 * argc, 1000 * argv[1][0] };\n"
        " limit_of(&state);\n}\n"
    )
    program = compile_to(ctrace.workdir / "state", [source])
    record_both(ctrace, program, "1", "1 more")
    assert findings(ctrace, "--entry limit_of") == []
    record_both(ctrace, program, "1", "2 more")
    assert [each["name"] for each in findings(ctrace, "--entry limit_of")] == ["limit_of()"]
