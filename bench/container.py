"""What making trace.ct adds: it is written right behind trace.json, so their dates tell."""

import shutil
import statistics
from pathlib import Path

from bench.recording import CTRACE, record, record_command
from bench.settings import Settings
from bench.timing import MEGABYTE, print_row, run_timed
from bench.workloads import TINY, WORKLOADS

TINY_RUNS = 101
FUEL = 3_000_000  # fills a trace.json of the default size


def milliseconds_added(folder: Path) -> float:
    json, container = ((folder / name).stat() for name in ("trace.json", "trace.ct"))
    return (container.st_mtime_ns - json.st_mtime_ns) / 1e6


def full_row(name: str, settings: Settings) -> list[str]:
    """Of an export, since a recording would go on between the two files."""
    log, copy = settings.folder / "log", settings.folder / "copy"
    options = ["-o", str(log), "--compress", "--fuel", str(FUEL)]
    run_timed(record_command(WORKLOADS[name](settings.folder), options))
    export = [CTRACE, "export", "codetracer", "--max-size", "128M", str(log), "-o", str(copy)]
    times, sizes = [], []
    for _ in range(settings.runs):
        memory = run_timed(export).peak_memory
        times.append(milliseconds_added(copy))
        sizes = [(copy / "trace.json").stat().st_size, (copy / "trace.ct").stat().st_size, memory]
        shutil.rmtree(copy)
    shutil.rmtree(log)
    return [name, f"{statistics.median(times):.0f}", *(f"{n / MEGABYTE:.1f}" for n in sizes)]


def cost(settings: Settings) -> None:
    print(f"Making trace.ct from a full trace.json (median of {settings.runs}):\n")
    print_row(["workload", "adds ms", "JSON MB", "trace.ct MB", "memory MB"])
    for name in settings.workloads:
        print_row(full_row(name, settings))
    # Dates are too coarse for this one.
    tiny = TINY(settings.folder)
    differences = [
        record(tiny, [], settings.folder).seconds
        - record(tiny, ["--compress"], settings.folder).seconds
        for _ in range(TINY_RUNS)
    ]
    added = statistics.median(differences) * 1000
    print(f"\nBoth files add {added:.1f} ms to a tiny recording (median of {TINY_RUNS}).")
