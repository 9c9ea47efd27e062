"""Other ways to record: choosing what to record, threads, system calls, attach."""

import shutil
import statistics
import subprocess

from bench import recording
from bench.recording import Recording, median_of
from bench.settings import Settings
from bench.timing import MEGABYTE, seconds_to_run
from bench.workloads import PROGRAMS, Workload, single_file

LAST_STEPS = 10_000
ATTACH_SECONDS = 1


def build(settings: Settings, name: str, *arguments: str) -> Workload:
    return single_file(PROGRAMS / f"{name}.c", *arguments)(settings.folder)


def record(settings: Settings, workload: Workload, *more_options: str) -> Recording:
    options = [*settings.record_options, "--fuel", "0", *more_options]
    return median_of(settings.runs, lambda: recording.record(workload, options, settings.folder))


def untraced_seconds(settings: Settings, workload: Workload) -> float:
    return statistics.median(seconds_to_run(workload.command) for _ in range(settings.runs))


def flight_recorder(settings: Settings) -> None:
    workload = build(settings, "scalar", settings.scaled(16_000_000))
    run = record(settings, workload, "--last", str(LAST_STEPS))
    print(
        f"--last {LAST_STEPS} on {run.steps / 1e6:,.1f} million steps: {run.seconds:.2f} s, "
        f"{run.rate:,.0f} steps a second, {run.peak_memory / MEGABYTE:.1f} MB of memory."
    )


def uftrace_seconds(settings: Settings, workload: Workload) -> float:
    data = settings.folder / "uftrace.data"
    command = ["uftrace", "record", "-d", str(data), "-P", ".", "-a", *workload.command]
    try:
        return seconds_to_run(command)
    finally:
        shutil.rmtree(data, ignore_errors=True)


def against_uftrace(settings: Settings) -> None:
    workload = build(settings, "calls", settings.scaled(5_000_000))
    run = record(settings, workload, "--calls")
    print(f"Calls a second, with arguments and results, on {run.steps:,} calls:")
    print(f"  ctrace record --calls   {run.rate:12,.0f}")
    if not shutil.which("uftrace"):
        print("  uftrace is not installed")
        return
    seconds = statistics.median(uftrace_seconds(settings, workload) for _ in range(settings.runs))
    print(f"  uftrace record -P . -a  {run.steps / seconds:12,.0f}")


def threads(settings: Settings) -> None:
    print("Steps a second when threads share the same work:")
    for count in (1, 2, 8):
        run = record(settings, build(settings, "threads", str(count), settings.scaled(600_000)))
        memory = f"{run.peak_memory / MEGABYTE:.1f} MB of memory"
        print(f"  {count} at once  {run.rate:12,.0f}, {memory}")


def system_calls(settings: Settings) -> None:
    calls = 100_000
    workload = build(settings, "syscalls", str(calls))
    print(f"Microseconds for each of {calls:,} reads and writes:")
    for label, seconds in (
        ("untraced", untraced_seconds(settings, workload)),
        ("recorded", record(settings, workload).seconds),
        ("before the call of --entry", record(settings, workload, "--entry", "report").seconds),
    ):
        print(f"  {label:28}{seconds / calls * 1e6:8.2f}")


def attach(settings: Settings) -> None:
    print(f"Steps a second of ctrace attach --duration {ATTACH_SECONDS} (whole process):")
    with subprocess.Popen(build(settings, "service").command, stdout=subprocess.PIPE) as service:
        try:
            assert service.stdout and service.stdout.readline()
            for engine in ("breakpoint", "probe"):
                print(f"  {engine:12}{attach_rate(settings, service.pid, engine):12,.0f}")
        finally:
            service.kill()


def attach_rate(settings: Settings, pid: int, engine: str) -> float:
    limits = ["--fuel", "0", "--compress", "--duration", str(ATTACH_SECONDS)]
    options = ["--engine", engine, *limits]
    run = median_of(settings.runs, lambda: recording.attach(pid, options, settings.folder))
    return run.rate
