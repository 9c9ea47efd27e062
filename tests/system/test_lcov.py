"""`ctrace export lcov`: what ran, and what never did."""

import re

import pytest

from support.building import COMPILERS, compile_to
from support.ctrace import assert_mentions
from support.places import PROGRAMS, line_of
from support.processes import run
from support.stored import DATA

MACHINE = PROGRAMS / "machine.c"


def coverage(ctrace, *words):
    """By file name: the counts of its lines, by number, and of its functions, by name."""
    done = ctrace.run("export", "lcov", "-o", "-", *words)
    assert done.status == 0, done
    records = re.findall(r"SF:[^\n]*/(.*?)\n(.*?)end_of_record", done.stdout.decode(), re.S)
    return {
        name: {int(line): int(count) for line, count in re.findall(r"^DA:(.*),(.*)", text, re.M)}
        | {function: int(count) for count, function in re.findall(r"FNDA:(\d+),(.*)", text)}
        for name, text in records
    }


@pytest.mark.parametrize("compiler", COMPILERS)
def test_what_never_ran_is_listed_without_the_program(ctrace, compiler):
    program = compile_to(ctrace.workdir / "machine", [MACHINE], compiler)
    ctrace.record(program, "1", "4", "2", "/")
    script = "1 =a 2 =h a 0 / h + 2 / print"
    ctrace.record(program, "1", *script.split(), into="all")
    program.unlink()
    counts = coverage(ctrace)["machine.c"]
    assert [counts[name] for name in ("main", "execute", "divide", "hash_of")] == [1, 3, 1, 0]
    for text, count in {"a / b": 1, "return -1": 0, "return hash": 0, "strtol(word": 2}.items():
        assert counts[line_of(MACHINE, text)] == count, text
    assert line_of(MACHINE, "static int height") not in counts
    # The lines of a function are the same whether or not it has been called.
    assert counts.keys() == coverage(ctrace, "all")["machine.c"].keys()


def test_genhtml_takes_it(ctrace, build):
    ctrace.record(build(MACHINE), "1", "4", "2", "/")
    assert ctrace.run("export", "lcov").status == 0
    done = run(["genhtml", "-o", "html", "machine.info"], cwd=ctrace.workdir)
    assert (done.status, done.stderr) == (0, "")
    assert b"(3 of 5 functions)" in done.stdout


def test_processes_are_summed_and_inherited_calls_count_once(ctrace, build):
    ctrace.record(build(PROGRAMS / "workers.c"), "0", "0")
    counts = coverage(ctrace)["workers.c"]
    assert (counts["main"], counts["work"]) == (1, 2)
    assert counts[line_of(PROGRAMS / "workers.c", "69069")] == 40000


def test_the_last_steps_have_the_lines_too_and_skipped_code_is_left_out(ctrace, build):
    ctrace.record("--last", "5", "--skip", "hash_of", build(MACHINE), "1", "4", "2", "/")
    counts = coverage(ctrace)["machine.c"]
    assert (counts["slot_of"], "hash_of" in counts) == (0, False)


def test_overloads_keep_names_of_their_own(ctrace):
    source = ctrace.workdir / "two.cpp"
    source.write_text(
        "int f(int) { return 1; }\nint f(long) { return 2; }\n"
        "template <class A, class B> int g() { return 0; }\n"
        "int main() { return f(1) - 1 + g<int, int>(); }\n"
    )
    ctrace.record(compile_to(ctrace.workdir / "two", [source], "g++"))
    counts = coverage(ctrace)["two.cpp"]
    assert [counts[key] for key in ("f:1", "f:2", "g<int; int>", 1, 2)] == [1, 0, 1, 1, 0]


@pytest.mark.parametrize("padding", [1, 1 << 20])
def test_files_of_which_nothing_ran_are_listed_or_named_as_left_out(ctrace, padding):
    main, idle = ctrace.workdir / "main.c", ctrace.workdir / "idle.c"
    main.write_text("int main(void) { return 0; }\n")
    idle.write_text(f'void idle(void)\n{{\n__asm__(".fill {padding}, 1, 0x90");\n}}\n')
    program = compile_to(ctrace.workdir / "program", [main, idle])
    ctrace.record(program)
    if padding > 1:
        assert_mentions(ctrace.run("export", "lcov").stderr, "left out 1 function", "--all-lines")
        ctrace.record("--all-lines", program)
    assert coverage(ctrace)["idle.c"] == {"idle": 0, 1: 0, 3: 0, 4: 0}


def test_a_trace_without_the_list_says_so(ctrace):
    done = ctrace.run("export", "lcov", "-o", "-", DATA / "format-1/first-values")
    assert (done.status, b"FNDA:1,main" in done.stdout) == (0, True)
    assert_mentions(done.stderr, "never ran")
