"""After a fatal signal, stderr alone says where and why."""

import re
import shutil
import signal

import pytest

from support.building import COMPILERS, compile_to
from support.ctrace import ENGINES, Ctrace, assert_mentions
from support.places import PROGRAMS, line_of

IN_CALLBACK = PROGRAMS / "crash_in_callback.c"
IN_LIBC = PROGRAMS / "crash_in_libc.c"


def place(source, text):
    return f"{source.name}:{line_of(source, text)}"


def assert_reports_the_callback(done):
    assert done.status == -signal.SIGSEGV
    assert_mentions(done.stderr, "SIGSEGV", "return *(volatile int *)0x1230 + witness;")
    assert done.stderr.count("0x1230") >= 2, "the address is given apart from the source line"
    places = [place(IN_CALLBACK, text) for text in ("0x1230", "qsort(", "sort_scores(scores)")]
    assert_mentions(done.stderr, *places)
    assert re.search(r"compare_badly.*qsort.*sort_scores.*main", done.stderr, re.DOTALL), done
    assert re.search(r"witness\W+424242", done.stderr), done.stderr
    assert re.search(r"motto\W+look here", done.stderr), done.stderr


@pytest.mark.parametrize("engine", ENGINES)
def test_signal_address_line_stack_and_values(ctrace, build, engine):
    assert_reports_the_callback(ctrace.record("--engine", engine, build(IN_CALLBACK)))


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("flags", ["-static", "-gdwarf-4 -no-pie"])
def test_other_builds(ctrace, build, flags, compiler):
    program = build(IN_CALLBACK, *flags.split(), compiler=compiler)
    assert_reports_the_callback(ctrace.record(program))


@pytest.mark.parametrize("options", ["-q", "--discard", "--fuel 1"])
def test_no_option_silences_it(ctrace, build, options):
    assert_reports_the_callback(ctrace.record(*options.split(), build(IN_CALLBACK)))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_fault_in_libc_is_reported_at_our_own_line(ctrace, build, engine):
    done = ctrace.record("--engine", engine, build(IN_LIBC))
    assert done.status == -signal.SIGSEGV
    assert_mentions(done.stderr, "0x1200", place(IN_LIBC, "strlen("), "strlen(text)", "424242")
    assert done.trace.ends_in_error
    assert done.trace.steps[-1].line == line_of(IN_LIBC, "strlen(")


@pytest.mark.parametrize("engine", ENGINES)
def test_a_stack_overflow_has_a_short_report(ctrace, build, engine):
    done = ctrace.record("--engine", engine, build(PROGRAMS / "stack_overflow.c"))
    assert done.status == -signal.SIGSEGV
    assert_mentions(done.stderr, "SIGSEGV", "plunge")
    assert len(done.stderr.splitlines()) < 100
    assert done.trace.ends_in_error
    assert done.trace.steps[-1].call.stack.count("plunge") > 500


@pytest.mark.parametrize(
    "address", ["0x4142434445464748", "0x1230"], ids=["impossible", "unmapped"]
)
def test_an_overwritten_return_address_still_gives_the_line_and_values(ctrace, build, address):
    done = ctrace.record(build(PROGRAMS / "overwritten_return.c"), address)
    assert done.trace.ends_in_error
    assert_mentions(
        done.stderr, "SIGSEGV", "overwritten_return.c:", "values in overwrite", "witness = 424242"
    )


def test_inlined_calls_are_not_taken_for_a_recursion(ctrace, build):
    done = ctrace.record(build(PROGRAMS / "inlined_crash.c"))
    names = re.findall(r"#\d+ +(\w+) at ", done.stderr)
    assert names == ["seventh", "sixth", "fifth", "fourth", "third", "second", "first", "main"]


@pytest.mark.parametrize(("folder", "way"), [(".", "src/"), ("build", "../src/"), ("src", "")])
def test_places_are_named_as_show_names_them(workdir, folder, way):
    for name in "src", "build":
        (workdir / name).mkdir()
    source = shutil.copy(IN_CALLBACK, workdir / "src")
    ctrace = Ctrace(workdir / folder)
    done = ctrace.record(compile_to(workdir / "build/program", [source]))
    wanted = way + place(IN_CALLBACK, "0x1230")
    assert_mentions(done.stderr, f"ctrace:   {wanted}  return", f"compare_badly at {wanted}\n")
    assert str(workdir) not in done.stderr
    assert f" {wanted} " in ctrace.run("show", "--steps", "-1:").stdout.decode()


def test_unset_parts_of_the_heap_are_marked_and_the_crashing_lines_writes_shown(ctrace, workdir):
    (workdir / "a.c").write_text(
        """#include <stdlib.h>
        struct item { int id, state; };
        int main(void) {
            struct item *kept = malloc(sizeof(*kept)), *changed = malloc(sizeof(*changed));
            kept->id = changed->id = 1;
            changed->id = 2, *(volatile int *)NULL = 0;
        }"""
    )
    said = ctrace.record(compile_to(workdir / "a", [workdir / "a.c"])).stderr
    assert_mentions(said, "kept = &{id: 1, state: <unset>}", "changed = &{id: 2, ")


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
def test_source_lines_are_counted_as_the_compiler_does(ctrace, workdir, ending, compiler):
    lines = ["\ufeffint main(void)", "{", "int *none = 0;", "return *none;", "}"]
    (workdir / "a.c").write_bytes(ending.join(lines).encode())
    program = compile_to(workdir / "a", [workdir / "a.c"], compiler=compiler)
    recorded = ctrace.record("--print", program)
    assert_mentions(recorded.stderr, "ctrace:   a.c:4  return *none;\n")
    for listing in (recorded.stderr, ctrace.run("show").stdout.decode()):
        assert re.search(r"^ +\d+ +a\.c:3 +int \*none = 0;$", listing, re.M), listing
