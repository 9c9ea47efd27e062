"""The comparisons about traces on disk: reading them, and compressing them."""

import shutil
import statistics
from collections.abc import Sequence
from pathlib import Path

from bench.recording import CTRACE, record_command
from bench.settings import Settings
from bench.timing import MEGABYTE, seconds_to_run
from bench.workloads import WORKLOADS, Workload

JQ_BYTES = 50 * MEGABYTE  # jq holds a whole document in memory, at many times its size
WATCHED_VARIABLE = "bounces"


def record_into(folder: Path, workload: Workload, options: Sequence[str]) -> float:
    shutil.rmtree(folder, ignore_errors=True)
    return seconds_to_run(record_command(workload, ["-o", str(folder), *options]))


def print_reading(name: str, command: Sequence[str], size: int, settings: Settings) -> None:
    memory = settings.folder / "peak-kilobytes"
    silent = ["sh", "-c", 'exec "$@" >/dev/null', "sh", *command]
    timed = ["time", "--format=%M", f"--output={memory}", *silent]
    seconds = statistics.median(seconds_to_run(timed) for _ in range(settings.runs))
    peak = int(memory.read_text()) * 1024 / MEGABYTE
    print(f"{name:<28}{size / MEGABYTE / seconds:>8,.0f}{seconds:>9.2f}{peak:>11.1f}", flush=True)


def write_start(trace: Path, part: Path) -> int:
    """The first events as a document of their own. Returns its size."""
    with open(trace, "rb") as file:
        text = file.read(JQ_BYTES)
    return part.write_bytes(text[: text.rindex(b",\n")] + b"\n]\n")


def reading(settings: Settings) -> None:
    folder, part = settings.folder / "stored", settings.folder / "part.json"
    record_into(folder, WORKLOADS["scalar"](settings.folder), settings.record_options)
    trace, size = str(folder), (folder / "trace.json").stat().st_size
    print(f"Reading a trace of {size / MEGABYTE:,.0f} MB (median of {settings.runs}):\n")
    print(f"{'':<28}{'MB/s':>8}{'seconds':>9}{'memory MB':>11}")
    print_reading("history", [CTRACE, "history", WATCHED_VARIABLE, trace], size, settings)
    print_reading("diff (reads it twice)", [CTRACE, "diff", trace, trace], 2 * size, settings)
    print_reading("check", [CTRACE, "check", trace], size, settings)
    print_reading("show --json", [CTRACE, "show", "--json", trace], size, settings)
    part_size = write_start(folder / "trace.json", part)
    name = f"jq length, first {part_size / MEGABYTE:.0f} MB"
    print_reading(name, ["jq", "length", str(part)], part_size, settings)
    shutil.rmtree(folder)
    part.unlink()


def seconds_and_size(workload: Workload, settings: Settings, *more: str) -> tuple[float, int]:
    folder, options = settings.folder / "stored", [*settings.record_options, *more]
    times = [record_into(folder, workload, options) for _ in range(settings.runs)]
    size = next(folder.glob("trace.json*")).stat().st_size
    shutil.rmtree(folder)
    return statistics.median(times), size


def compressing(settings: Settings) -> None:
    print(f"Recording plain JSON and with --compress (median of {settings.runs}):\n")
    headings = ("plain s", "packed s", "plain MB", "packed MB", "size ratio")
    print("workload".ljust(10) + "".join(heading.rjust(11) for heading in headings))
    for name in settings.workloads:
        workload = WORKLOADS[name](settings.folder)
        plain_seconds, plain = seconds_and_size(workload, settings)
        packed_seconds, packed = seconds_and_size(workload, settings, "--compress")
        print(
            f"{name:<10}{plain_seconds:>11.2f}{packed_seconds:>11.2f}{plain / MEGABYTE:>11,.0f}"
            f"{packed / MEGABYTE:>11.1f}{plain / packed:>11.0f}",
            flush=True,
        )
