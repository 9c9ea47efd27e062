"""--fuel and --budget end the recording, --max-size only trace.json, and none the program."""

import signal

import pytest

from support.ctrace import ENGINES, assert_mentions
from support.places import PROGRAMS, line_of

COUNT = PROGRAMS / "count.c"
# Under any engine this takes minutes, unless the program is let go at the limit.
MANY_TURNS = 20_000_000


def assert_finished(done, turns):
    assert (done.status, done.stdout) == (7, b"%d\n" % (turns * (turns - 1) // 2)), done.stderr
    assert done.trace.ending == {"kind": "exit", "status": 7}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("fuel", [1, 2, 500])
def test_fuel_gives_exactly_that_many_steps(ctrace, count, engine, fuel):
    done = ctrace.record("--engine", engine, "--fuel", str(fuel), count, str(MANY_TURNS))
    assert_finished(done, MANY_TURNS)
    assert (len(done.trace.steps), done.trace.limit) == (fuel, "fuel")
    assert_mentions(done.stderr, "--fuel")


def test_fuel_may_run_out_at_any_step(ctrace, greet):
    whole = [(step.line, step.call.stack) for step in ctrace.record(greet).trace.steps]
    for fuel in range(len(whole) - 12, len(whole)):
        done = ctrace.record("--fuel", str(fuel), greet)
        assert done.stdout == b"hello\n"
        assert [(step.line, step.call.stack) for step in done.trace.steps] == whole[:fuel]


def test_fuel_that_just_suffices_is_no_limit(ctrace, count):
    steps = len(ctrace.record(count, "5").trace.steps)
    done = ctrace.record("--fuel", str(steps), count, "5")
    assert (len(done.trace.steps), done.trace.limit) == (steps, None)


@pytest.mark.parametrize(
    ("engine", "fuel"), [("probe", 100_000_000), ("breakpoint", 1_000_000), ("step", 1_000_000)]
)
def test_the_default_fuel_suits_the_engine(ctrace, count, engine, fuel):
    metadata = ctrace.record("--engine", engine, count, "5").trace.metadata
    assert metadata["ctrace"]["options"]["fuel"] == fuel


def test_a_run_of_over_a_million_steps_is_whole_by_default(ctrace, count):
    done = ctrace.record("--compress", count, "600000")
    assert_mentions(done.stderr, "1,200,008 steps")
    assert "--fuel" not in done.stderr


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(("size", "most"), [("20000", 20000), ("64K", 64 * 1024)])
def test_max_size_bounds_the_json_and_not_the_log(ctrace, count, engine, size, most):
    done = ctrace.record("--engine", engine, "--max-size", size, count, "500")
    assert_finished(done, 500)
    assert most * 0.9 < (done.folder / "trace.json").stat().st_size <= most
    steps = len(done.trace.steps)
    assert (done.trace.limit, done.trace.metadata["ctrace"]["json_steps"]) == (None, steps)
    assert_mentions(done.trace.steps[-1].events[-1]["content"], "--max-size", "export codetracer")
    assert_mentions(done.stderr, "--max-size", "ctrace export codetracer --steps -")
    shown = ctrace.run("show", "--json", done.folder / "trace.json")
    assert (len(shown.stdout.splitlines()), shown.stderr) == (1008, "")


def test_json_that_was_cut_is_partial_without_its_log(ctrace, count):
    folder = ctrace.record("--max-size", "20000", count, "500").folder
    (folder / "run.ctrace").unlink()
    shown = ctrace.run("show")
    assert_mentions(shown.stderr, "partial", "--max-size", "status 7")
    assert b"ctrace" not in shown.stdout


@pytest.mark.parametrize("engine", ENGINES)
def test_the_budget_bounds_the_log(ctrace, count, engine):
    done = ctrace.record("--engine", engine, "--budget", "2000", count, str(MANY_TURNS))
    assert_finished(done, MANY_TURNS)
    assert 1500 < (done.folder / "run.ctrace").stat().st_size <= 2000
    assert done.trace.limit == "budget"
    assert_mentions(done.stderr, "--budget")
    assert len(ctrace.run("show", "--json").stdout.splitlines()) == len(done.trace.steps)


def test_the_size_limit_names_a_variable_that_fills_the_trace(ctrace, build, workdir, count):
    source = workdir / "fill.c"
    source.write_text(
        "int table[90];\nint main(void) {\nfor (int i = 0; i < 90; i++)\ntable[i]++;\n}"
    )
    done = ctrace.record("--max-size", "64K", build(source))
    assert_mentions(done.stderr, "the values of table make 9", "--globals none")
    assert "the values of" not in ctrace.record("--max-size", "64K", count, "1000").stderr


def test_the_smallest_size_still_gives_a_valid_trace(ctrace, count):
    done = ctrace.record("--max-size", "1", count, "5")
    assert_finished(done, 5)
    assert len(done.trace.steps) == 1


def test_a_size_of_zero_is_no_limit(ctrace, count):
    trace = ctrace.record("--max-size", "0", count, "1000").trace
    assert len(trace.visits(COUNT, line_of(COUNT, "sum += turn"))) == 1000
    assert trace.limit is None


@pytest.mark.parametrize("engine", ENGINES)
def test_a_crash_after_the_limit_is_still_reported(ctrace, count, engine):
    done = ctrace.record("--engine", engine, "--fuel", "50", count, "1000", "crash")
    assert done.status == -signal.SIGSEGV
    assert_mentions(done.stderr, "SIGSEGV", f"count.c:{line_of(COUNT, '0x1230')}", "424242")
    assert (len(done.trace.steps), done.trace.ending["name"]) == (50, "SIGSEGV")


def peak_kilobytes(ctrace, *words):
    report = ctrace.workdir / "peak"
    done = ctrace.record("--fuel", "0", *words, under=["time", "-q", "-f", "%M", "-o", report])
    assert done.status == 7, done.stderr
    return int(report.read_text())


def test_memory_does_not_grow_with_the_run(ctrace, count):
    # Even the short run is long enough to fill every buffer once.
    short = peak_kilobytes(ctrace, "--discard", count, "200000")
    long = peak_kilobytes(ctrace, "--discard", count, "1000000")
    assert long < short + 1024
    assert long < 64 * 1024


def test_memory_does_not_hold_the_trace(ctrace, count):
    peak = peak_kilobytes(ctrace, count, "200000")
    assert peak < 64 * 1024 < (ctrace.folder / "trace.json").stat().st_size / 1024
