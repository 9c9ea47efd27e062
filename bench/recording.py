"""Timing ctrace."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.timing import seconds_to_run
from bench.workloads import Workload

CTRACE = os.environ.get("CTRACE", str(Path(__file__).resolve().parents[1] / "build/ctrace"))


@dataclass(frozen=True)
class Recording:
    seconds: float
    lines: int
    calls: int
    size: int  # of trace.json, in bytes
    peak_memory: int  # in bytes

    @property
    def rate(self) -> float:
        """Lines a second, or calls if there are no lines."""
        return (self.lines or self.calls) / self.seconds


def count_lines_and_calls(trace: Path) -> tuple[int, int]:
    """Lines as gdb counts: without the Step that goes with each Call but that of <toplevel>."""
    steps = calls = 0
    with open(trace, "rb") as file:
        while text := file.read(1 << 22) + file.readline():
            steps += text.count(b'{"Step":')
            calls += text.count(b'{"Call":')
    return steps - (calls - 1), calls - 1


def record_command(workload: Workload, options: Sequence[str]) -> list[str]:
    return [CTRACE, "record", "-q", *options, "--", *workload.command]


def measure(command: Sequence[str], output: Path) -> Recording:
    """Runs a ctrace command that writes its trace to `output`."""
    memory = output.with_name("peak-kilobytes")
    try:
        seconds = seconds_to_run(["time", "--format=%M", f"--output={memory}", *command])
        trace, peak = output / "trace.json", int(memory.read_text()) * 1024
        return Recording(seconds, *count_lines_and_calls(trace), trace.stat().st_size, peak)
    finally:
        shutil.rmtree(output, ignore_errors=True)


def record(workload: Workload, options: Sequence[str], folder: Path) -> Recording:
    output = folder / "trace"
    return measure(record_command(workload, ["-o", str(output), *options]), output)


def attach(pid: int, options: Sequence[str], folder: Path) -> Recording:
    output = folder / "trace"
    return measure([CTRACE, "attach", "-q", "-o", str(output), *options, str(pid)], output)
