"""Timing ctrace."""

import os
import re
import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.timing import run_timed
from bench.workloads import Workload

CTRACE = os.environ.get("CTRACE", str(Path(__file__).resolve().parents[1] / "build/ctrace"))


@dataclass(frozen=True)
class Recording:
    seconds: float
    steps: int  # with those that --last has dropped
    log_size: int  # in bytes, like the next
    peak_memory: int

    @property
    def rate(self) -> float:
        return self.steps / self.seconds


def record_command(workload: Workload, options: Sequence[str], ctrace: str = CTRACE) -> list[str]:
    return [ctrace, "record", *options, "--", *workload.command]


def steps_in(summary: str) -> int:
    counts = re.findall(r"([\d,]+) steps?, |dropped the ([\d,]+) before", summary)
    return sum(int((kept or dropped).replace(",", "")) for kept, dropped in counts)


def measure(command: Sequence[str], output: Path) -> Recording:
    """Runs a ctrace command that writes its trace to `output`."""
    try:
        run = run_timed(command)
        log_size = sum(log.stat().st_size for log in output.rglob("run.ctrace"))
        return Recording(run.seconds, steps_in(run.stderr), log_size, run.peak_memory)
    finally:
        shutil.rmtree(output, ignore_errors=True)


def record(
    workload: Workload, options: Sequence[str], folder: Path, ctrace: str = CTRACE
) -> Recording:
    output = folder / "trace"
    return measure(record_command(workload, ["-o", str(output), *options], ctrace), output)


def attach(pid: int, options: Sequence[str], folder: Path) -> Recording:
    output = folder / "trace"
    return measure([CTRACE, "attach", "-o", str(output), *options, str(pid)], output)


def median_of(runs: int, run: Callable[[], Recording]) -> Recording:
    return sorted((run() for _ in range(runs)), key=lambda each: each.rate)[runs // 2]
