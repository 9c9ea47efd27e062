"""Recordings of a hundred million steps, and what can be asked of each."""

import functools
from dataclasses import dataclass
from pathlib import Path

from bench.recording import record_command, steps_in
from bench.settings import Settings
from bench.timing import run_timed
from bench.workloads import PROGRAMS, Workload, duktape, single_file
from support.places import line_of


@dataclass(frozen=True)
class Questions:
    text: str  # of a line that runs all the time
    value: str  # an expression that holds there
    never: str  # a condition on every step that no step meets
    function: str  # one that is called seldom
    still: str  # an object in scope on that line, which has not changed for long


@dataclass(frozen=True)
class LongRun:
    name: str
    trace: str
    steps: int
    source: Path
    questions: Questions

    @property
    def line(self) -> int:
        return line_of(self.source, self.questions.text)

    @property
    def place(self) -> str:
        return f"{self.source.name}:{self.line}"


def scalar(folder: Path) -> Workload:
    return single_file(PROGRAMS / "scalar.c", "16600000")(folder)


def large_heap(folder: Path) -> Workload:
    return single_file(PROGRAMS / "large_heap.c", "200", "15500000")(folder)


def interpreter(folder: Path) -> Workload:
    return duktape(folder, rounds=25_000)


RUNS = {
    "scalar": (
        scalar,
        Questions("speed -= gust;", "speed", "bounces < 0", "count_bounces", "ticks"),
    ),
    "200 MB heap": (
        large_heap,
        Questions("node = node->other;", "node->counts[1]", "change < 0", "main", "node->other"),
    ),
    "duktape": (
        interpreter,
        Questions(
            "ins = *curr_pc++;",
            "thr->valstack_top",
            "len == 12345678",
            "duk_array_*sort",
            "thr->heap",
        ),
    ),
}


def record_long(name: str, folder: Path, options: tuple[str, ...], copy: str = "") -> LongRun:
    build, questions = RUNS[name]
    workload, trace = build(folder), str(folder / f"{build.__name__}{copy}.trace")
    steps = steps_in(run_timed(record_command(workload, ["-o", trace, *options])).stderr)
    return LongRun(name, trace, steps, workload.main_source, questions)


# They take a few hundred megabytes, and stay until the benchmark ends.
record_once = functools.cache(record_long)


def long_run(name: str, settings: Settings, copy: str = "") -> LongRun:
    return record_once(name, settings.folder, tuple(settings.record_options), copy)


def long_runs(settings: Settings) -> list[LongRun]:
    return [long_run(name, settings) for name in RUNS]
