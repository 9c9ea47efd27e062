"""ctrace show: its layout, levels, filters and views."""

import json
import re
import signal

import pytest

from support.building import compile_to
from support.ctrace import assert_mentions, assert_refused
from support.places import CTRACE, TESTPROGS
from support.processes import finish, read_until, started
from support.terminal import PROMPT, shell_on_terminal

DEMO = r"""#include <stdio.h>
struct box { int w, h; };

static int area(struct box *b) {
    int size = b->w * b->h;
    b->h++;
    return size;
}

int main(void) {
    struct box box = { 3, 4 };
    int lid = area(&box);
    printf("lid %d\n", lid);
    return 0;
}
"""

DEMO_WITH_CHANGES = r"""main:
       ▶   main()
  01       demo.c:11  struct box box = { 3, 4 };
       ⬥   box = {w: 3, h: 4}
  02       demo.c:12  int lid = area(&box);
       ▶   area(b = &{w: 3, h: 4})

area:
  04       demo.c:5   int size = b->w * b->h;
       ⬥   size = 12
  05       demo.c:6   b->h++;
       ⬥   b->h = 5
  06       demo.c:7   return size;
  07       demo.c:8   }
       ◀   area = 12

main:
       ⬥   box.h = 5  (written at demo.c:6)
       ⬥   lid = 12
  08       demo.c:13  printf("lid %d\n", lid);
       ●   stdout "lid 12\n"
  09       demo.c:14  return 0;
  10       demo.c:15  }
       ◀   main = 0
"""

RECURSION = """static int down(int n) {
    return n ? down(n - 1) + 1 : *(volatile int *)0;
}
int main(void) { return down(3000); }
"""

TWO_THREADS = """#include <pthread.h>
static void *work(void *nothing) {
    return nothing;
}
int main(void) {
    pthread_t thread;
    pthread_create(&thread, 0, work, 0);
    pthread_join(thread, 0);
    return 0;
}
"""

FILES = """#include <fcntl.h>
#include <unistd.h>
int main(void) {
    open("missing", O_RDONLY);
    write(creat("notes", 0600), "hello", 5);
}
"""


def record_source(ctrace, text, *options, name="demo.c"):
    source = ctrace.workdir / name
    source.write_text(text)
    return ctrace.record(*options, compile_to(ctrace.workdir / "demo", [source]))


def show(ctrace, *words, **options):
    done = ctrace.run("show", *words, **options)
    assert (done.status, done.stderr) == (0, "")
    return done.stdout.decode()


def objects(ctrace, *words):
    return [json.loads(line) for line in show(ctrace, "--json", *words).splitlines()]


def numbers(text):
    return [int(number) for number in re.findall(r"^  (\d+) ", text, re.MULTILINE)]


def steps_accounted_for(text):
    left_out = sum(int(count) for count in re.findall(r"⬦   (\d+) step", text))
    return len(numbers(text)) + text.count("▶") + left_out


@pytest.fixture
def demo(ctrace):
    return record_source(ctrace, DEMO)


def test_each_level_adds_detail(ctrace, demo):
    assert show(ctrace, "-v") == DEMO_WITH_CHANGES
    assert show(ctrace, demo.folder / "trace.json") == re.sub(r".*⬥.*\n", "", DEMO_WITH_CHANGES)
    values = "       ⬥   box = {w: 3, h: 5}\n       ⬥   lid = 12\n"
    assert_mentions(show(ctrace, "-vv"), values + "  08 ", values + "  09 ")
    assert "ctrace show ctrace.data" in demo.stderr


def test_json_has_every_step_of_the_trace(ctrace, demo):
    steps = objects(ctrace)
    assert [(step["step"], step["path"], step["line"]) for step in steps] == [
        (number, step.path, step.line) for number, step in enumerate(demo.trace.steps)
    ]
    assert (steps[5]["function"], steps[5]["depth"]) == ("area", 2)
    assert steps[5]["values"] == {"b": "&{w: 3, h: 4}", "size": "12"}
    assert steps[7]["returns"] == [{"function": "area", "value": "12"}]
    assert steps[8]["events"] == [{"kind": "write", "label": "stdout", "content": "lid 12\n"}]


@pytest.mark.usefixtures("demo")
def test_filters_choose_steps(ctrace):
    for words, expected in {
        "--entry area": [3, 4, 5, 6, 7],
        "--line demo.c:5 --line ./demo.c:13": [4, 8],
        "--steps 2:4": [2, 3, 4],
        "--steps :1": [0, 1],
        "--steps -2:": [9, 10],
        "--steps 8:-2": [8, 9],
        "--steps 5": [5],
        "--steps -99:0": [0],
        "--entry area --fuel 2": [3, 4],
    }.items():
        assert [step["step"] for step in objects(ctrace, *words.split())] == expected, words


@pytest.mark.usefixtures("demo")
def test_a_chosen_line_shows_its_change_its_callers_and_what_is_left_out(ctrace):
    assert show(ctrace, "-v", "--line", "demo.c:5") == (
        "       ⬦   4 steps left out\n\n"
        "main:\n"
        "       ▶   main()\n"
        "       ▶   area(b = &{w: 3, h: 4})\n\n"
        "area:\n"
        "  04       demo.c:5   int size = b->w * b->h;\n"
        "       ⬥   size = 12\n"
        "       ⬦   3 steps left out\n"
        "       ◀   area = 12\n"
        "       ⬦   3 steps left out\n\n"
        "main:\n"
        "       ◀   main = 0\n"
    )


@pytest.mark.usefixtures("demo")
def test_mistakes_are_named(ctrace):
    for words, mention in {
        "--entry aera": "did you mean area",
        "--line demo.c": "--line",
        "--line dmeo.c:5": "did you mean demo.c",
        "--steps 1-5": "--steps",
        "--steps 5:1": "before it starts",
        "--steps 50:": "its last is 10",
        "--tree --lines": "choose one",
        "--colour": "--color",
        "one two": "'two'",
        "nowhere": "nowhere",
    }.items():
        assert_refused(ctrace.run("show", *words.split()), 2, mention)


@pytest.mark.usefixtures("demo")
def test_tree_and_lines(ctrace):
    assert show(ctrace, "--tree").splitlines() == [
        "  00   ▶   main()",
        "  03   ▶     area(b = &{w: 3, h: 4}) = 12",
        "       ◀   main = 0",
    ]
    rows = show(ctrace, "--lines").splitlines()
    assert len(rows) == 1 + DEMO.count("\n")
    assert rows[2] == "           2: struct box { int w, h; };"
    assert rows[5] == "     1     5:     int size = b->w * b->h;"


def test_a_long_loop_is_folded_and_counted(ctrace, count):
    total = len(ctrace.record(count, "3000", "crash").trace.steps)
    folded = show(ctrace)
    assert len(folded.splitlines()) < 300
    assert steps_accounted_for(folded) == total
    assert_mentions(folded, '●   stdout "4498500\\n"', "○   SIGSEGV")
    for words in (["-v"], ["--fuel", "0"]):
        whole = show(ctrace, *words)
        assert "⬦" not in whole
        assert steps_accounted_for(whole) == total
    assert [step["steps"] for step in objects(ctrace, "--lines")].count(3000) == 1


def test_a_long_run_keeps_its_end_and_a_deep_stack_is_shortened(ctrace):
    done = record_source(ctrace, RECURSION)
    folded = show(ctrace)
    assert len(numbers(folded)) < 600
    assert steps_accounted_for(folded) == len(done.trace.steps)
    assert "ctrace show --steps -20: -v ctrace.data" in done.stderr
    end = show(ctrace, "--steps", "-20:", "-v")
    assert len(end.splitlines()) < 100
    for text in (folded, end, show(ctrace, "--tree")):
        assert "down(n = 0)" in text
        assert re.search("○ .*SIGSEGV", text.splitlines()[-1])


def test_a_longjmp_has_a_line_of_its_own(ctrace, build):
    ctrace.record(build(TESTPROGS / "flow/long_jump.c"))
    assert re.search(r"^\w+:\n +❮❮❮  jumped out of \w+.*\n  \d+ ", show(ctrace), re.MULTILINE)


def test_threads_come_in_their_true_order(ctrace):
    record_source(ctrace, TWO_THREADS)
    shown = show(ctrace)
    assert shown.index("return 0;") > shown.index("work (thread 2):")
    assert numbers(shown) == sorted(numbers(shown))
    assert show(ctrace, "--interleave") == shown


def test_without_a_log_threads_come_in_turn_or_in_their_true_order(ctrace):
    record_source(ctrace, TWO_THREADS)
    (ctrace.folder / "run.ctrace").unlink()
    in_turn, interleaved = show(ctrace), show(ctrace, "--interleave")
    assert in_turn.index("return 0;") < in_turn.index("work (thread 2):")
    assert interleaved.index("return 0;") > interleaved.index("work (thread 2):")
    assert sorted(numbers(interleaved)) == numbers(in_turn)


def test_the_last_steps_lead_to_the_crash_whatever_threads_are_stored_behind(ctrace):
    record_source(ctrace, TWO_THREADS.replace("return 0;", "return *(volatile int *)0;"))
    for order in ([], ["--interleave"]):
        rows = show(ctrace, "--steps", "-1:", *order)
        assert len(numbers(rows)) == 1
        assert re.search(r"volatile int.*\n(.*⬦.*\n)? +○   SIGSEGV", rows)
    assert re.search(r"main \(thread 1\):\n.*volatile int.*\n.*SIGSEGV.*\n$", show(ctrace))
    last = objects(ctrace)[-1]
    assert (last["function"], last["events"][0]["kind"]) == ("main", "error")


def test_input_and_output_name_their_files_and_failures(ctrace):
    record_source(ctrace, FILES)
    failed, opened, written = re.findall("[●○].*", show(ctrace))
    assert re.match(f"○   open {ctrace.workdir}/missing: .*No such file", failed)
    assert opened.startswith(f"●   open {ctrace.workdir}/notes")
    assert written == f'●   write {ctrace.workdir}/notes "hello"'


def test_text_is_cut_and_control_characters_are_spelt_out(ctrace):
    text = "\x1b[2J\x9b\x7f" + "x" * 30
    source = f'int puts();\nint main(void) {{\nchar *s = "{text}";\nputs(s);\nreturn 0; }}\n'
    record_source(ctrace, source, name="de\x1b[1mo.c")
    for words in ([], ["-vv"], ["--lines"], ["--json"], ["--lines", "--json"]):
        assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f]", show(ctrace, *words)), words
    assert re.search(r'⬥   s = ".*[^x]x{14}…"', show(ctrace, "-v"))
    assert re.search(r'⬥   s = ".*x{30}"', show(ctrace, "-vv"))


@pytest.mark.usefixtures("demo")
def test_colour_and_pager(ctrace):
    coloured = show(ctrace, "--color")
    assert coloured != re.sub("\x1b\\[[0-9;]*m", "", coloured) == show(ctrace)
    with shell_on_terminal(ctrace.workdir) as terminal:
        for settings, option, is_paged, has_colour in [
            ("PAGER='sed s/^/paged/'", "", True, True),
            ("PAGER='sed s/^/paged/' NO_COLOR=1", "--no-pager", False, False),
            ("PAGER=./missing", "--color=never", False, False),
        ]:
            terminal.type(f"{settings} {CTRACE} show {option}\n")
            text = terminal.expect("main = 0")
            assert ("\npaged" in text, "\x1b[" in text) == (is_paged, has_colour), settings
            assert terminal.status() == 0


@pytest.mark.usefixtures("demo")
@pytest.mark.parametrize("view", ["--lines", "--functions"])
def test_counts_reach_the_pager_whole(ctrace, view):
    rows = show(ctrace, view).splitlines()
    with shell_on_terminal(ctrace.workdir) as terminal:
        terminal.type(f"PAGER='sed s/^/@/' {CTRACE} show --color=never {view}\n")
        shown = terminal.expect(PROMPT).splitlines()
    assert len([row for row in shown if row.startswith("@")]) == len(rows) > 1


def test_a_reader_that_leaves_early_ends_it_quietly(ctrace, count):
    ctrace.record(count, "5000")
    with started([CTRACE, "show", "-v"], cwd=ctrace.workdir) as process:
        read_until(process.stdout.fileno(), b"main")
        process.stdout.close()
        done = finish(process)
    assert (done.status, done.stderr) == (-signal.SIGPIPE, "")
    with shell_on_terminal(ctrace.workdir) as terminal:
        terminal.type(f"PAGER='head -1' {CTRACE} show -v\n")
        assert terminal.status() == 0


@pytest.mark.usefixtures("demo")
def test_a_full_disk_is_reported(ctrace):
    with open("/dev/full", "wb") as full:
        done = ctrace.run("show", stdout=full)
    assert done.status == 2
    assert_mentions(done.stderr, "no space")
