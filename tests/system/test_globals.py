"""Globals across libraries and threads, and --watch. testprogs/values/ has the plain cases."""

import pytest

from support.building import COMPILERS
from support.ctrace import ENGINES, assert_mentions, assert_refused
from support.places import PROGRAMS, TESTPROGS, line_of
from support.values import text_of

LIBRARY, USER = PROGRAMS / "globals_library.c", PROGRAMS / "globals_user.c"
OVERRUN, TWO_FILES = PROGRAMS / "globals_overrun.c", TESTPROGS / "values" / "globals_in_two_files"
SHARED = ("-shared", "-fPIC")
MISSING = "<unreadable>"
TOUCHED = {"shared": "10", "replaced": "20", "hidden": "5", "of_program": "30"}
TOUCHED |= {"per_thread": "51", "own_first": "7", "own_second": "8", "calls": "9"}


def shown(trace, source, mark):
    """The variables of each visit to the marked line, as text."""
    visits = trace.visits(source, line_of(source, mark))
    return [{name: text_of(trace, step.value(name)) for name in step.variables} for step in visits]


def readings(trace, source, mark, name):
    return [values.get(name) for values in shown(trace, source, mark)]


@pytest.mark.parametrize(
    ("compiler", "engine", "library_flags", "program_flags"),
    [
        *(("gcc", engine, [], []) for engine in ENGINES),
        ("clang", "probe", [], []),
        ("clang", "probe", ["-ftls-model=initial-exec"], ["-fno-pic", "-no-pie"]),
        ("gcc", "probe", ["-ftls-model=initial-exec"], ["-fPIC"]),
        ("gcc", "probe", ["-mtls-dialect=gnu2"], ["-fno-pic", "-no-pie"]),
    ],
)
def test_the_live_copy_is_shown(build, ctrace, compiler, engine, library_flags, program_flags):
    library = build(LIBRARY, *SHARED, *library_flags, compiler=compiler)
    program = build(USER, str(library), *program_flags, compiler=compiler)
    trace = ctrace.record("--engine", engine, program).trace
    assert shown(trace, LIBRARY, "// touched") == [TOUCHED | {"sum": "105"}]
    assert shown(trace, USER, "// done") == [
        {"shared": "10", "only_offered": "33", "per_thread": "51"}
    ]


@pytest.mark.parametrize(("compiler", "engine"), [("gcc", "probe"), ("clang", "breakpoint")])
def test_a_block_is_missing_until_the_thread_has_it(build, ctrace, compiler, engine):
    first, second = (build(LIBRARY, *SHARED, f"-DSTART={n}", compiler=compiler) for n in (0, 100))
    host = build(PROGRAMS / "globals_host.c")
    trace = ctrace.record("--engine", engine, host, first, second, first).trace
    for name, start in (("per_thread", 5), ("own_second", 7), ("calls", 8)):
        assert readings(trace, LIBRARY, "// before any", name) == [MISSING] * 3
        assert readings(trace, LIBRARY, "// touched", name) == [str(start + n) for n in (1, 101, 1)]


@pytest.mark.parametrize("compiler", COMPILERS)
def test_an_index_that_is_folded_into_the_address(build, ctrace, compiler):
    source = PROGRAMS / "globals_folded.c"
    program = build(source, "-O2", "-fno-pic", "-no-pie", compiler=compiler)
    assert readings(ctrace.record(program).trace, source, "// folded", "table") == ["[4, 5, 6]"]


@pytest.mark.parametrize(("compiler", "version"), [("gcc", 5), ("clang", 4)])
def test_names_have_their_namespaces_and_classes(build, ctrace, compiler, version):
    source = PROGRAMS / "globals_names.cpp"
    trace = ctrace.record(build(source, f"-gdwarf-{version}", compiler=compiler)).trace
    assert shown(trace, source, "// all") == [
        {"audio::level": "1", "level": "2", "audio::Mixer::count": "3"}
    ]


def test_globals_can_be_left_out(build, ctrace):
    trace = ctrace.record("--globals", "none", build(TWO_FILES)).trace
    assert shown(trace, TWO_FILES / "other.c", "++count") == [{}]


@pytest.mark.parametrize("engine", ENGINES)
def test_history_names_the_line_that_overwrites_a_watched_global(build, ctrace, engine):
    options = ["--engine", engine, "--globals", "none", "--watch", "limit"]
    done = ctrace.record(*options, build(OVERRUN, "-fno-toplevel-reorder"))
    assert shown(done.trace, OVERRUN, "// hidden") == [
        {"limit": "0", "globals_overrun.c:limit": "0"}
    ]
    history = ctrace.run("history", "limit").stdout.decode().splitlines()
    place = f"globals_overrun.c:{line_of(OVERRUN, '// one too many')}"
    assert len([line for line in history if place in line]) == 1, history


@pytest.mark.parametrize("compiler", COMPILERS)
def test_a_watch_reaches_across_files(build, ctrace, compiler):
    program = build(USER, str(build(LIBRARY, *SHARED, compiler=compiler)), compiler=compiler)
    expected = TOUCHED | {"only_offered": "33"}
    trace = ctrace.record(*(f"--watch={name}" for name in expected), program).trace
    assert shown(trace, LIBRARY, "// idle") == [expected]
    assert shown(trace, USER, "// rest") == [expected]


@pytest.mark.parametrize("engine", ["probe", "breakpoint"])
def test_a_watch_never_shows_the_memory_of_another_program(build, ctrace, engine):
    library = str(build(LIBRARY, *SHARED))
    first = build(PROGRAMS / "globals_exec.c", library, "-DNAME=mine", "-DVALUE=1")
    second = build(PROGRAMS / "globals_exec.c", library, "-DNAME=else_", "-DVALUE=2")
    trace = ctrace.record("--engine", engine, "--watch", "mine", first, second).trace
    assert readings(trace, LIBRARY, "// idle", "mine") == ["1", MISSING]
    assert readings(trace, PROGRAMS / "globals_exec.c", "execv(", "mine") == ["1", None]


def test_statics_of_one_name_are_kept_apart(build, ctrace):
    done = ctrace.record("--watch", "count", build(TWO_FILES))
    assert_mentions(done.stderr, "names 2 variables", "FILE:count")
    other = TWO_FILES / "other.c"
    assert shown(done.trace, other, "++count") == [{"count": "20", "main.c:count": "1"}]
    trace = ctrace.record("--globals=none", "--watch", "main.c:count", build(TWO_FILES)).trace
    assert shown(trace, other, "++count") == [{"count": "1"}]


def test_a_watch_that_matches_nothing(build, ctrace):
    done = ctrace.record("--watch", "limti", build(OVERRUN, "-fno-toplevel-reorder"))
    assert done.status == 0
    assert_mentions(done.stderr, "--watch limti matches no global", "did you mean limit")
    done = ctrace.record("--watch", "other.c:limit", build(OVERRUN, "-fno-toplevel-reorder"))
    assert_mentions(done.stderr, "limit is defined in another source file")


def test_a_watch_needs_lines(ctrace):
    assert_refused(ctrace.record("--watch", "x", "--calls", "true"), 125, "--watch", "--calls")
