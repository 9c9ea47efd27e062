"""Measures ctrace beside valgrind, gdb and uftrace. Its traces pass through TMPDIR."""

import argparse
import tempfile
from pathlib import Path

from bench.comparisons import COMPARISONS
from bench.settings import Settings
from bench.workloads import WORKLOADS

# The slow engines would need minutes for a whole workload.
FUEL_BY_ENGINE = {"probe": 0, "breakpoint": 200_000, "step": 30_000}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument(
        "names",
        nargs="*",
        help=f"comparisons ({', '.join(COMPARISONS)}), or workloads of the first "
        f"({', '.join(WORKLOADS)}) (default: all)",
    )
    parser.add_argument("--engine", choices=FUEL_BY_ENGINE, default="probe")
    parser.add_argument("--runs", type=int, default=3, help="of ctrace, for a median (default: 3)")
    parser.add_argument("--gdb-seconds", type=float, default=4, help="per workload (default: 4)")
    parser.add_argument("--beside", metavar="CTRACE", help="time another build's --last too")
    arguments = parser.parse_args()
    for name in set(arguments.names) - WORKLOADS.keys() - COMPARISONS.keys():
        parser.error(f"there is no comparison or workload {name}")
    if arguments.runs < 1 or arguments.gdb_seconds <= 0:
        parser.error("--runs and --gdb-seconds must be above 0")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    workloads = [name for name in arguments.names if name in WORKLOADS]
    chosen = {"recording" if name in WORKLOADS else name for name in arguments.names or COMPARISONS}
    with tempfile.TemporaryDirectory(prefix="ctrace-bench-") as folder:
        settings = Settings(
            workloads=workloads or list(WORKLOADS),
            engine=arguments.engine,
            fuel=FUEL_BY_ENGINE[arguments.engine],
            runs=arguments.runs,
            gdb_seconds=arguments.gdb_seconds,
            folder=Path(folder),
            beside=arguments.beside,
        )
        for name, comparison in COMPARISONS.items():
            if name in chosen:
                comparison(settings)
                print(flush=True)


if __name__ == "__main__":
    main()
