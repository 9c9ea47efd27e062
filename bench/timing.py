"""Timing whole processes."""

import statistics
import subprocess
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_memory: int  # in bytes, of the largest of its processes
    stderr: str


def run_timed(command: Sequence[str], statuses: Sequence[int] = (0,)) -> Run:
    start = time.perf_counter()
    done = subprocess.run(
        ["time", "--quiet", "--format=%M", *command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
    )
    seconds = time.perf_counter() - start
    stderr, _, kilobytes = done.stderr.decode(errors="replace").rstrip().rpartition("\n")
    if done.returncode not in statuses:
        raise SystemExit(f"{' '.join(command)} ended with {done.returncode}: {stderr}")
    return Run(seconds, int(kilobytes) * 1024, stderr)


def seconds_to_run(command: Sequence[str]) -> float:
    return run_timed(command).seconds


def median_seconds(command: Sequence[str], runs: int) -> float:
    return statistics.median(seconds_to_run(command) for _ in range(runs))


def print_row(cells: Iterable[str], width: int = 11) -> None:
    name, *figures = cells
    print(name.ljust(width) + "".join(figure.rjust(12) for figure in figures), flush=True)
