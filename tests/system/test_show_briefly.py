"""The views of `ctrace show` that sum up, and output that fits a screen."""

import json
import re

from support.building import compile_to
from support.ctrace import assert_mentions, assert_refused
from support.places import PROGRAMS, line_of

NESTED = """static int leaf(void) { return 1; }
static int down(int n) {
    return n ? down(n - 1) + 1 : leaf();
}
int main(void) {
    return down(40) + leaf() - 42;
}
"""

WIDE = """struct wide { long alpha, beta, gamma, delta, epsilon, zeta, eta, theta, iota, kappa; };
static void take(struct wide *a, long number, struct wide *b, struct wide *c) {}
int main(void) {
    struct wide wide = { 1000001, 1000002, 1000003, 1000004, 1000005, 1000006, 1000007 };
    take(&wide, 1234567890123456789, &wide, &wide);
}
"""

SPELLING = r"""#include <stdio.h>
int main(void) {
    for (const char *at = "a rather long line: FAIL\nrest"; *at; at++)
        putchar(*at);
    fputs("error\n", stderr);
}
"""

OVERRUN = PROGRAMS / "overrun.c"


def record_text(ctrace, text, name="demo.c"):
    source = ctrace.workdir / name
    source.parent.mkdir(exist_ok=True)
    source.write_text(text)
    return ctrace.record(compile_to(ctrace.workdir / "demo", [source]))


def shown(ctrace, words="", **options):
    done = ctrace.run("show", *words.split(), **options)
    assert (done.status, done.stderr) == (0, "")
    return done.stdout.decode()


def objects(ctrace, words=""):
    return [json.loads(line) for line in shown(ctrace, "--json " + words).splitlines()]


def test_functions_count_recursion_once(ctrace):
    record_text(ctrace, NESTED)
    steps = [step["function"] for step in objects(ctrace)]
    main, down, leaf = (steps.count(name) for name in ("main", "down", "leaf"))
    rows = objects(ctrace, "--functions")
    assert {row["function"]: (row["calls"], row["steps"], row["total_steps"]) for row in rows} == {
        "down": (41, down, down + leaf // 2),
        "main": (1, main, len(steps)),
        "leaf": (2, leaf, leaf),
    }
    first = shown(ctrace, "--functions").splitlines()[1]
    assert first.split() == ["41", str(down), str(down + leaf // 2), "down", "demo.c:2"]


def test_max_depth_leaves_out_deeper_calls_and_says_so(ctrace):
    record_text(ctrace, NESTED)
    text = shown(ctrace, "--tree --max-depth 2")
    assert re.findall("▶ +(.*)", text) == ["main()", "down(n = 40) = 41", "leaf() = 1"]
    assert_mentions(text, "41 deeper calls", "--max-depth")
    assert [call["depth"] for call in objects(ctrace, "--tree --max-depth 2")] == [1, 2, 2]
    assert [call["depth"] for call in objects(ctrace, "--tree --max-depth 1 --entry down")] == [2]
    assert_refused(ctrace.run("show", "--max-depth", "2"), 2, "--tree")


def test_one_step_of_a_deep_stack_takes_a_few_rows(ctrace):
    record_text(ctrace, NESTED)
    step = next(step["step"] for step in objects(ctrace) if step["depth"] == 30) + 1
    text = shown(ctrace, f"--steps {step}")
    assert len(text.splitlines()) < 15
    assert "◀" not in text
    assert_mentions(text, "main()", "down(n = 12)", f"ctrace stack --step {step}")
    assert shown(ctrace, "--line demo.c:1").count("◀") < 8


def test_the_arguments_of_a_call_share_its_row(ctrace):
    record_text(ctrace, WIDE)
    for words in ("", "-v", "--tree"):
        text = shown(ctrace, words)
        (row,) = re.findall(r".*▶ +take.*", text)
        assert len(row) <= 120
        assert re.search(r"a = &\{a.*…, number = 1234567890123456789, b = &\{a.*c = &\{a", row)
        assert "-vv" in text.splitlines()[-1]
    assert "…" not in shown(ctrace, "-vv")


def test_single_characters_are_joined_in_their_order(ctrace):
    record_text(ctrace, SPELLING)
    steps = [step["step"] for step in objects(ctrace) if step["line"] == 4]
    assert re.findall("●   (.*)", shown(ctrace)) == [
        rf'stdout "a rather long line: FAIL\n"  (steps {steps[0]} to {steps[24]})',
        f'stdout "rest"  (steps {steps[25]} to {steps[28]})',
        r'stderr "error\n"',
    ]
    assert shown(ctrace, "--line demo.c:4").count("●") == len(steps)


def test_places_lead_to_their_files_from_the_current_folder(ctrace):
    record_text(ctrace, NESTED, "src/demo.c")
    (ctrace.workdir / "build").mkdir()
    assert " src/demo.c:6 " in shown(ctrace)
    in_build = {"under": ["env", "-C", "build"]}
    assert " ../src/demo.c:6 " in shown(ctrace, "--line ../src/demo.c:6 ../ctrace.data", **in_build)
    from_root = shown(ctrace, str(ctrace.folder), under=["env", "-C", "/"])
    assert f" {ctrace.workdir}/src/demo.c:6 " in from_root


def test_a_memory_error_is_shown_on_its_line_and_is_no_crash(ctrace, build):
    ctrace.record(build(OVERRUN), "5", into="good")
    ctrace.record(build(OVERRUN), "6")
    line = line_of(OVERRUN, "items[i] =")
    (step,) = [s for s in objects(ctrace) if "memory" in [e["kind"] for e in s.get("events", [])]]
    assert (step["line"], step["function"]) == (line, "main")
    for words in ("", "--tree"):
        assert re.search(
            rf"○ .*overrun.c:{line} wrote 4 bytes(.*\n)+.*main = 0", shown(ctrace, words)
        )
    last = ctrace.run("diff", "--json", "good", "ctrace.data").stdout.splitlines()[-1]
    assert [json.loads(last)[key] for key in ("kind", "run", "line")] == ["memory", 2, line]
    assert b'"name":"memory error"' in ctrace.run("export", "perfetto", "-o", "-").stdout
    for name in ("appmap", "graphery"):
        done = ctrace.run("export", name, "-o", "-")
        assert b"exception" not in done.stdout
        assert_mentions(done.stderr, "bad accesses to memory of 1 line")
