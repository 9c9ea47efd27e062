"""--entry, --nth, --only, --skip and --calls."""

import pytest

from support.comparing import first_difference
from support.ctrace import ENGINES, OWN_FAILURE, assert_mentions, assert_refused
from support.places import PROGRAMS, line_of

ENTRIES, SHOP = PROGRAMS / "entries.c", PROGRAMS / "shop"
EVERY_FUNCTION = "main total count_apples count_pears with_tax round_price"
# With a stop for each of these turns, a run would far exceed its time limit.
TOO_MANY_TO_TRAP = 50_000_000
MANY_CALLS = 40_000

every_engine = pytest.mark.parametrize("engine", ENGINES)
fast_engines = pytest.mark.parametrize("engine", ["breakpoint", "probe"])


@pytest.fixture
def entries(build):
    return build(ENTRIES, "-pthread")


@pytest.fixture
def shop(build):
    library = build(SHOP / "library/duty.c", "-shared", "-fPIC")
    return build(SHOP / "till.c", str(SHOP / "stock/fruit.c"), str(library))


@pytest.fixture
def on_all_engines(ctrace):
    """Returns the trace, which must be the same whatever the engine."""

    def record(*words, output):
        traces = []
        for engine in ENGINES:
            done = ctrace.record("--engine", engine, *words)
            assert (done.status, done.stdout) == (0, b"%d\n" % output), (engine, done.stderr)
            traces.append(done.trace)
            assert first_difference(traces[0], done.trace) is None, engine
        return traces[0]

    return record


def real_calls(trace):
    return [call for call in trace.calls if call.stack]


def functions(trace):
    return " ".join(call.function for call in real_calls(trace))


def outermost(trace):
    """The first argument of each call that has no caller."""
    calls = (call for call in real_calls(trace) if len(call.stack) == 1)
    return [next(iter(call.arguments.values()))["value"]["i"] for call in calls]


def repeated_sum(count):
    return count * (count + 1) + 201 * count


def test_entry_records_each_call_and_what_it_calls(on_all_engines, entries):
    trace = on_all_engines("--entry", "chosen", entries, "repeated", output=repeated_sum(5))
    assert functions(trace) == " ".join(["chosen helper"] * 5)
    assert outermost(trace) == [1, 2, 3, 4, 5]
    assert [call.ending["return_value"]["i"] for call in real_calls(trace)[:2]] == [3, 2]
    assert len(trace.visits(ENTRIES, line_of(ENTRIES, "return doubled"))) == 5


def test_several_entries(on_all_engines, entries):
    options = ("--entry", "helper", "--entry", "chosen")
    trace = on_all_engines(*options, entries, "repeated", "2", output=repeated_sum(2))
    assert sorted(outermost(trace)) == [1, 2, 100, 100]
    assert len(real_calls(trace)) == 6


def test_a_recursive_entry_counts_only_outermost_calls(on_all_engines, entries):
    trace = on_all_engines("--entry", "descend", entries, "recursive", output=5)
    assert (outermost(trace), len(real_calls(trace))) == ([2, 3], 7)
    trace = on_all_engines("--entry", "descend", "--nth", "2", entries, "recursive", output=5)
    assert (outermost(trace), len(real_calls(trace))) == ([3], 4)


def test_an_entry_that_longjmp_leaves_is_over(on_all_engines, entries):
    trace = on_all_engines("--entry", "chosen", entries, "jumps", output=5)
    assert functions(trace) == "chosen helper chosen helper"
    assert outermost(trace) == [-1, 2]
    abandoned = [call.ending.get("abandoned", False) for call in real_calls(trace)]
    assert abandoned == [True, True, False, False]


@pytest.mark.parametrize("scene", ["syscalls", "blocked"])
@pytest.mark.parametrize("calls", ["0", "3000"])
def test_an_entry_is_seen_after_many_system_calls(on_all_engines, entries, scene, calls):
    trace = on_all_engines("--entry", "chosen", entries, scene, calls, output=15)
    assert outermost(trace) == [1, 2, 3]


@every_engine
def test_an_entry_in_threads(ctrace, entries, engine):
    done = ctrace.record("--engine", engine, "--entry", "chosen", entries, "threads")
    assert done.stdout == b"660\n"
    assert functions(done.trace) == " ".join(["chosen helper"] * 60)
    assert sorted(outermost(done.trace)) == [
        start + turn for start in (100, 200, 300) for turn in range(20)
    ]


@every_engine
def test_nth_counts_the_calls_of_all_threads(ctrace, entries, engine):
    options = ("--engine", engine, "--entry", "chosen", "--nth", "11:45")
    done = ctrace.record(*options, entries, "threads")
    assert (done.stdout, functions(done.trace)) == (b"660\n", " ".join(["chosen helper"] * 35))


@every_engine
def test_an_entry_across_fork(ctrace, entries, engine):
    done = ctrace.record("--engine", engine, "--entry", "chosen", entries, "forks")
    assert (done.stdout, outermost(done.trace)) == (b"12\n", [1, 3])
    assert [outermost(child) for child in done.trace.children.values()] == [[2]]


def test_the_first_process_gets_the_folder_though_a_child_enters_before_it(ctrace, build):
    trace = ctrace.record("--entry", "chosen", build(PROGRAMS / "child_first.c")).trace
    ((name, child),) = trace.children.items()
    assert (outermost(trace), outermost(child)) == ([1], [2])
    assert name == str(child.metadata["ctrace"]["pid"])


@every_engine
def test_a_child_goes_on_inside_the_entry_that_forked_it(ctrace, entries, engine):
    done = ctrace.record("--engine", engine, "--entry", "forks", entries, "forks")
    assert [functions(child) for child in done.trace.children.values()] == ["forks chosen helper"]


@pytest.mark.parametrize(
    ("nth", "numbers"),
    [("1", [1]), ("3", [3]), ("2:4", [2, 3, 4]), ("4:", [4, 5]), ("5:9", [5]), ("2:2", [2])],
)
def test_nth_chooses_among_the_calls(on_all_engines, entries, nth, numbers):
    options = ("--entry", "chosen", "--nth", nth)
    trace = on_all_engines(*options, entries, "repeated", output=repeated_sum(5))
    assert outermost(trace) == numbers


@pytest.mark.parametrize(("engine", "nth"), [("probe", 100_000), ("breakpoint", 3000)])
def test_a_late_call_is_found_without_spending_fuel(ctrace, entries, engine, nth):
    options = ("--engine", engine, "--fuel", "100", "--entry", "chosen", "--nth", str(nth))
    done = ctrace.record(*options, entries, "repeated", str(TOO_MANY_TO_TRAP // 5))
    assert done.stdout == b"%d\n" % repeated_sum(TOO_MANY_TO_TRAP // 5)
    assert (outermost(done.trace), done.trace.limit) == ([nth], None)


def test_nth_beyond_the_last_call_says_how_many_there_were(ctrace, entries):
    done = ctrace.record("--entry", "chosen", "--nth", "9", entries, "repeated")
    assert (done.status, done.stdout) == (OWN_FAILURE, b"%d\n" % repeated_sum(5))
    assert_mentions(done.stderr, "--nth", "only 5")


@pytest.mark.parametrize("nth", ["0", "3:2", "x", "-1", "1:2:3"])
def test_a_bad_nth_is_refused(ctrace, entries, nth):
    done = ctrace.record("--entry", "chosen", "--nth", nth, entries, "repeated")
    assert_refused(done, OWN_FAILURE, "--nth")


def test_nth_needs_an_entry(ctrace, entries):
    assert_refused(ctrace.record("--nth", "2", entries, "repeated"), OWN_FAILURE, "--entry")


@fast_engines
@pytest.mark.parametrize("choice", ["--entry chosen", "--only chosen", "--skip spin", "--calls"])
def test_other_code_runs_at_full_speed(ctrace, entries, engine, choice):
    done = ctrace.record(
        "--engine", engine, *choice.split(), entries, "spins", str(TOO_MANY_TO_TRAP)
    )
    assert done.stdout == b"%d\n" % (TOO_MANY_TO_TRAP + 8)
    assert (functions(done.trace).split().count("chosen"), done.trace.limit) == (2, None)


@fast_engines
def test_system_calls_outside_the_entry_run_at_full_speed(ctrace, entries, engine):
    options = ("--engine", engine, "--entry", "chosen")
    switches = ctrace.workdir / "switches"  # each stop makes at least one
    under = ["time", "-q", "-f", "%w", "-o", switches]
    done = ctrace.record(*options, entries, "syscalls", str(MANY_CALLS), under=under)
    assert (done.stdout, outermost(done.trace)) == (b"15\n", [1, 2, 3])
    assert int(switches.read_text()) < MANY_CALLS / 4


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ("--only total", "total"),
        ("--only count_*", "count_apples count_pears"),
        ("--only main --only *_p[e]ars", "main count_pears"),
        ("--only fruit.c", "count_apples count_pears"),
        ("--only t?ll.*", "main total round_price"),
        ("--only stock/*", "count_apples count_pears"),
        ("--only */shop/library/duty.c", "with_tax"),
        ("--only duty", "with_tax"),
        ("--skip total", "main count_apples count_pears with_tax round_price"),
        ("--skip main --skip count_*", "total with_tax round_price"),
        ("--skip till.c", "count_apples count_pears with_tax"),
        ("--skip stock/fruit.c", "main total with_tax round_price"),
        ("--skip duty", "main total count_apples count_pears round_price"),
        ("--only fruit.c --skip *pears", "count_apples"),
        ("--entry with_tax", "with_tax round_price"),
        ("--entry total --skip fruit.c", "total with_tax round_price"),
        ("--entry total --only round_*", "total round_price"),
    ],
)
def test_only_and_skip_choose_functions(on_all_engines, shop, options, wanted):
    trace = on_all_engines(*options.split(), shop, output=70)
    assert functions(trace) == wanted
    assert all(call.ending and not call.ending.get("abandoned") for call in real_calls(trace))


def test_a_callback_from_skipped_code_is_under_its_recorded_caller(ctrace, shop):
    trace = ctrace.record("--skip", "with_tax", shop).trace
    assert trace.calls[-1].stack == ["main", "total", "round_price"]


def test_calls_has_arguments_and_results_but_no_lines(on_all_engines, ctrace, shop):
    def outline(trace):
        return [
            (call.stack, [*call.arguments], call.ending["return_value"]["i"])
            for call in real_calls(trace)
        ]

    trace = on_all_engines("--calls", shop, output=70)
    assert functions(trace) == EVERY_FUNCTION
    assert outline(trace) == outline(ctrace.record(shop).trace)
    assert trace.calls[-1].arguments["price"]["value"]["i"] == 72
    assert [step for step in trace.steps if step.is_visit] == []


def test_calls_stay_balanced_across_longjmp(on_all_engines, entries):
    trace = on_all_engines("--calls", entries, "jumps", output=5)
    assert [" ".join(call.stack[2:]) for call in real_calls(trace)[2:]] == [
        *("chosen", "chosen helper", "helper"),
        *("chosen", "chosen helper"),
    ]


def test_calls_with_entry_and_nth(on_all_engines, entries):
    options = ("--calls", "--entry", "chosen", "--nth", "4:")
    trace = on_all_engines(*options, entries, "repeated", output=repeated_sum(5))
    assert (outermost(trace), functions(trace)) == ([4, 5], "chosen helper chosen helper")


@pytest.mark.parametrize(
    ("option", "typed", "meant"),
    [
        ("--entry", "count_aples", "count_apples"),
        ("--entry", "with_tex", "with_tax"),
        ("--only", "Total", "total"),
        ("--only", "friut.c", "fruit.c"),
    ],
)
def test_an_unmatched_filter_suggests_near_names(ctrace, shop, option, typed, meant):
    done = ctrace.record(option, typed, shop)
    assert (done.status, done.stdout) == (OWN_FAILURE, b"70\n")
    assert f"{option} {typed} matches no" in done.stderr and meant in done.stderr
    assert not ctrace.folder.exists()


@pytest.mark.parametrize("options", ["--skip totl", "--only *.c --only totl"])
def test_an_unmatched_filter_beside_a_trace_is_only_mentioned(ctrace, shop, options):
    done = ctrace.record(*options.split(), shop)
    assert done.status == 0
    assert "total" in functions(done.trace)
    assert_mentions(done.stderr, "totl matches no", "total")


def test_an_entry_that_is_never_called_is_no_unmatched_filter(ctrace, entries):
    done = ctrace.record("--entry", "descend", entries, "repeated")
    assert done.status == OWN_FAILURE
    assert "descend was never called" in done.stderr and "matches no" not in done.stderr


@every_engine
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize(
    ("options", "calls"),
    [
        (["--entry", "shift"], ["shift(by = 2)"]),
        (["--entry", "mark"], ["mark(with = 10)"]),
        (["--entry", "scale"], ["scale(by = 1)", "scale(by = 3)"]),
        (["--entry", "scale", "--nth", "2"], ["scale(by = 3)"]),
    ],
)
def test_an_entry_is_found_where_it_was_inlined(ctrace, build, engine, compiler, options, calls):
    program = build(PROGRAMS / "inlined_entry.c", "-O2", compiler=compiler)
    trace = ctrace.record("--engine", engine, *options, program).trace
    assert {name for call in trace.calls for name in call.stack} == {options[1]}
    shown = ctrace.run("show").stdout.decode().splitlines()
    assert [line.split("▶")[1].strip() for line in shown if "▶" in line] == calls
