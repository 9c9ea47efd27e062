"""Timing whole processes, and the disk."""

import os
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

MEGABYTE = 1_000_000


def seconds_to_run(command: Sequence[str]) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        reason = done.stderr.decode(errors="replace")
        raise SystemExit(f"{' '.join(command)} ended with {done.returncode}: {reason}")
    return seconds


def write_rates(folder: Path, megabytes: int = 1000) -> tuple[float, float]:
    """Megabytes a second into a new file: as ctrace writes, and counting the wait for the disk."""
    path, block = folder / "filler", os.urandom(MEGABYTE)
    start = time.perf_counter()
    with open(path, "wb", buffering=0) as file:
        for _ in range(megabytes):
            file.write(block)
        written = time.perf_counter()
        os.fsync(file.fileno())
    synced = time.perf_counter()
    path.unlink()
    return megabytes / (written - start), megabytes / (synced - start)
