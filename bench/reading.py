"""The reading commands, on runs of a hundred million steps."""

import random
import statistics
from collections.abc import Iterable, Sequence

from bench.long_runs import LongRun, long_run, long_runs
from bench.recording import CTRACE
from bench.settings import Settings
from bench.timing import MEGABYTE, print_row, run_timed

MOMENTS = 11
NAME_WIDTH = 34


def print_times(name: str, commands: Iterable[Sequence[str]]) -> None:
    # Status 1 is that of a search with no match.
    runs = [run_timed([CTRACE, *words], statuses=(0, 1)) for words in commands]
    times = [run.seconds * 1000 for run in runs]
    figures = (
        statistics.median(times),
        max(times),
        max(run.peak_memory for run in runs) / MEGABYTE,
    )
    print_row([name, *(f"{figure:,.0f}" for figure in figures)], NAME_WIDTH)


def print_questions(run: LongRun, settings: Settings) -> None:
    asked, trace = run.questions, run.trace
    steps = [str(step) for step in random.Random(1).sample(range(run.steps), MOMENTS)]
    last_visit = ["--at", run.place, "--visit", "-1"]
    print_row(
        [f"{run.name}, {run.steps:,} steps", "median ms", "slowest ms", "memory MB"], NAME_WIDTH
    )
    print_times("show -vv --steps N", (["show", "-vv", "--steps", step, trace] for step in steps))
    print_times("stack --step N", (["stack", "--step", step, trace] for step in steps))
    for name, words in {
        "print, at a line's last visit": ["print", asked.value, *last_visit],
        "why, of a recent write": ["why", asked.value, *last_visit],
        "why, of an early write": ["why", asked.still, *last_visit],
        "find --call": ["find", "--call", asked.function],
        "find --line --last": ["find", "--line", run.place, "--last"],
        "find --output": ["find", "--output", "no such text"],
        "find --where": ["find", "--where", asked.never],
    }.items():
        print_times(name, [[*words, trace]] * settings.runs)


def questions(settings: Settings) -> None:
    for run in long_runs(settings):
        print_questions(run, settings)
        print()


def print_pass(words: Sequence[str], runs: Sequence[LongRun], settings: Settings) -> None:
    command = [CTRACE, *words, *(run.trace for run in runs)]
    passes = [run_timed(command) for _ in range(settings.runs)]
    seconds = statistics.median(each.seconds for each in passes)
    figures = (runs[0].steps, runs[0].steps / seconds, passes[0].peak_memory / MEGABYTE)
    print_row([" ".join(words), *(f"{figure:,.0f}" for figure in figures)], NAME_WIDTH)


def passes(settings: Settings) -> None:
    first, second = long_run("scalar", settings), long_run("scalar", settings, "-again")
    print_row(["Over all of scalar", "steps", "steps/s", "memory MB"], NAME_WIDTH)
    print_pass(["history", "bounces"], [first], settings)
    print_pass(["diff"], [first, second], settings)
    print_pass(["diff", "--all"], [first, second], settings)
    print_pass(["diff", "--lines"], [first, second], settings)
    print_pass(["show", "--lines"], [first], settings)
    print_pass(["show", "--functions"], [first], settings)
    print_pass(["export", "lcov", "-o", "/dev/null"], [first], settings)
    print_pass(["check"], [first], settings)
