"""The parts of the report. Each prints its own figures; add a new one to COMPARISONS."""

import statistics
from collections.abc import Callable

from bench import container, editor, gdb_rate, growth, heap, large_program, page, reading, scenarios
from bench.recording import median_of, record
from bench.settings import Settings
from bench.timing import MEGABYTE, median_seconds, print_row
from bench.workloads import TINY, WORKLOADS

TINY_RUNS = 21
HEADINGS = ["workload", "steps", "alone ms", "memcheck x", "ctrace x", "ns a step", "B a step"]
HEADINGS += ["memory MB", "gdb lines/s"]


def recording_row(name: str, settings: Settings) -> list[str]:
    workload, runs = WORKLOADS[name](settings.folder), settings.runs
    alone = median_seconds(workload.command, 2 * runs + 1)
    memcheck = median_seconds(["valgrind", "-q", *workload.command], runs)
    run = median_of(runs, lambda: record(workload, settings.record_options, settings.folder))
    gdb = gdb_rate.lines_per_second(workload, settings.gdb_seconds, settings.folder)
    whole = (run.steps, alone * 1000, memcheck / alone, run.seconds / alone, 1e9 / run.rate)
    row = [name, *(f"{figure:,.0f}" for figure in whole), f"{run.log_size / run.steps:.2f}"]
    row += [f"{run.peak_memory / MEGABYTE:.0f}", f"{gdb:,.0f}"]
    if settings.beside:
        beside = settings.beside
        options = ["--fuel", str(settings.fuel), "--last", "10"]
        other = median_of(runs, lambda: record(workload, options, settings.folder, beside))
        row.append(f"{other.seconds / alone:,.0f}")
    return row


def recording(settings: Settings) -> None:
    print(f"ctrace record {' '.join(settings.record_options)}, as a whole process (median of")
    print(f"{settings.runs}). An x is the time of the run alone.\n")
    print_row([*HEADINGS, "beside x"] if settings.beside else HEADINGS)
    for name in settings.workloads:
        print_row(recording_row(name, settings))


def tiny_program(settings: Settings) -> None:
    workload, options = TINY(settings.folder), ["--engine", settings.engine]
    times = [record(workload, options, settings.folder).seconds for _ in range(TINY_RUNS)]
    milliseconds = statistics.median(times) * 1000
    print(f"A tiny program records in {milliseconds:.1f} ms (median of {TINY_RUNS}).")


COMPARISONS: dict[str, Callable[[Settings], None]] = {
    "recording": recording,
    "asking": reading.questions,
    "reading": reading.passes,
    "editor": editor.moves,
    "tiny": tiny_program,
    "container": container.cost,
    "large": large_program.one_function,
    "growth": growth.preparing,
    "page": page.pages,
    "last": scenarios.flight_recorder,
    "calls": scenarios.against_uftrace,
    "threads": scenarios.threads,
    "heap": heap.live_blocks,
    "syscalls": scenarios.system_calls,
    "attach": scenarios.attach,
}
