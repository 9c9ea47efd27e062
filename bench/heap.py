"""What watching the heap costs, in time and in the program's memory."""

import statistics
import subprocess
from collections.abc import Sequence

from bench.recording import record_command
from bench.scenarios import build
from bench.settings import Settings
from bench.workloads import Workload

FEW, MANY = 1000, 1_000_000
ONLY_CHURN = ["--discard", "--fuel", "0", "--only", "churn"]


def report_of(command: Sequence[str]) -> tuple[float, float]:
    """Seconds of the churning alone, and megabytes of the program's own memory."""
    seconds, kilobytes = subprocess.run(command, check=True, capture_output=True).stdout.split()
    return float(seconds), int(kilobytes) / 1000


def measure(settings: Settings, workload: Workload, *options: str) -> tuple[float, float]:
    command = record_command(workload, [*settings.record_options, *ONLY_CHURN, *options])
    reports = [report_of(command) for _ in range(settings.runs)]
    return statistics.median(seconds for seconds, _ in reports), reports[0][1]


def live_blocks(settings: Settings) -> None:
    rounds = int(settings.scaled(500_000))
    print("A call that frees one block and makes another, recorded with --discard:")
    print(
        f"  {'live blocks':>12}{'calls':>12}{'ns a call':>12}{'--heap ignore':>15}{'table MB':>10}"
    )
    for live, calls in ((FEW, rounds), (MANY, rounds), (MANY, 4 * rounds)):
        workload = build(settings, "blocks", str(live), str(calls))
        seconds, memory = measure(settings, workload)
        plain_seconds, plain_memory = measure(settings, workload, "--heap", "ignore")
        times = f"{seconds / calls * 1e9:12.0f}{plain_seconds / calls * 1e9:15.0f}"
        print(f"  {live:12,}{calls:12,}{times}{memory - plain_memory:10.1f}")
