"""The reading commands, on runs of a hundred million steps."""

import random
import shutil
import statistics
from collections.abc import Sequence

from bench.recording import CTRACE, record_command, steps_in
from bench.settings import Settings
from bench.timing import MEGABYTE, print_row, run_timed
from bench.workloads import PROGRAMS, Workload, single_file

JUMPS = 21
NAME_WIDTH = 34


def record_into(folder: str, workload: Workload, settings: Settings) -> int:
    return steps_in(
        run_timed(record_command(workload, ["-o", folder, *settings.record_options])).stderr
    )


def print_jumps(name: str, trace: str, steps: int) -> None:
    places = random.Random(1).sample(range(steps), JUMPS)
    runs = [run_timed([CTRACE, "show", "-vv", "--steps", str(at), trace]) for at in places]
    times = [run.seconds * 1000 for run in runs]
    memory = max(run.peak_memory for run in runs) / MEGABYTE
    figures = (steps, statistics.median(times), max(times), memory)
    print_row([name, *(f"{figure:,.0f}" for figure in figures)], NAME_WIDTH)


def print_pass(words: Sequence[str], traces: Sequence[str], steps: int, settings: Settings) -> None:
    runs = [run_timed([CTRACE, *words, *traces]) for _ in range(settings.runs)]
    seconds = statistics.median(run.seconds for run in runs)
    figures = (steps, steps / seconds, runs[0].peak_memory / MEGABYTE)
    print_row([" ".join(words), *(f"{figure:,.0f}" for figure in figures)], NAME_WIDTH)


def long_runs(settings: Settings) -> None:
    traces = [str(settings.folder / name) for name in ("first", "second", "heap")]
    first, second, heap = traces
    scalar = single_file(PROGRAMS / "scalar.c", "16600000")(settings.folder)
    large_heap = single_file(PROGRAMS / "large_heap.c", "200", "13000000")(settings.folder)
    steps = record_into(first, scalar, settings)
    record_into(second, scalar, settings)
    print_row(["show -vv --steps N", "steps", "median ms", "slowest ms", "memory MB"], NAME_WIDTH)
    print_jumps("scalar", first, steps)
    print_jumps("with a heap of 200 MB", heap, record_into(heap, large_heap, settings))
    print_row(["\nOver all of scalar", "steps", "steps/s", "memory MB"], NAME_WIDTH + 1)
    print_pass(["history", "bounces"], [first], steps, settings)
    print_pass(["diff"], [first, second], steps, settings)
    print_pass(["diff", "--all"], [first, second], steps, settings)
    print_pass(["diff", "--lines"], [first, second], steps, settings)
    print_pass(["show", "--lines"], [first], steps, settings)
    print_pass(["show", "--functions"], [first], steps, settings)
    print_pass(["export", "lcov", "-o", "/dev/null"], [first], steps, settings)
    print_pass(["check"], [first], steps, settings)
    for trace in traces:
        shutil.rmtree(trace)
