"""Attaches again and again to busy programs that check themselves, and ends ctrace in every way."""

import argparse
import random
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from support.attaching import Attachment, Target, attaching, running, thread_statuses
from support.building import compile_to
from support.ctrace import ENGINES, Recording
from support.places import PROGRAMS

SOURCE = PROGRAMS / "busy_service.c"
SPAWNER = PROGRAMS / "spawning_service.c"
FLAGS = ("-pthread",)
CLEAN_ENDINGS = ("SIGINT", "SIGTERM", "--duration", "--fuel")
START_UP_SECONDS, LONGEST_SECONDS = 0.012, 0.08


@dataclass(frozen=True)
class Round:
    number: int
    engine: str
    ending: str
    seconds: float
    fuel: int

    @property
    def options(self) -> list[str]:
        limits = {"--duration": f"{self.seconds:.4f}", "--fuel": str(self.fuel)}
        limit = [self.ending, limits[self.ending]] if self.ending in limits else []
        return ["--engine", self.engine, *limit]

    def __str__(self) -> str:
        when = f"{self.fuel} steps" if self.ending == "--fuel" else f"{self.seconds * 1000:.1f} ms"
        return f"round {self.number} ({self.engine}, {self.ending} after {when})"


def plan_rounds(count: int, seed: int, engine: str) -> Iterator[Round]:
    chance = random.Random(seed)
    for number in range(1, count + 1):
        kills = number % 3 == 0 and engine != "probe"  # the probe does not promise to survive
        ending = "SIGKILL" if kills else chance.choice(CLEAN_ENDINGS)
        longest = chance.choice((START_UP_SECONDS, LONGEST_SECONDS))
        if engine == "probe":  # it writes far more in the same time, and all of that is read
            longest /= 4
        yield Round(number, engine, ending, chance.uniform(0.001, longest), chance.randint(1, 2000))


def bring_to_end(attachment: Attachment, plan: Round) -> Recording:
    if plan.ending.startswith("--"):
        return attachment.finish()
    if plan.ending != "SIGKILL":  # before that, there would be no trace to judge
        attachment.wait_for_trace()
    time.sleep(plan.seconds)
    return attachment.end(signal.Signals[plan.ending])


def check_program(target: Target, plan: Round) -> None:
    try:
        answer = target.ask("?")
    except AssertionError:
        answer = "no answer"
    # Stopping a thread wakes its epoll_wait, as Ctrl-Z does. A killed ctrace cannot restart it.
    is_excused = plan.ending == "SIGKILL"
    if answer != "well" and not (is_excused and answer == "epoll_wait failed with EINTR"):
        time.sleep(0.1)  # for its exit status
        raise AssertionError(f"the program: {answer}; exit status {target.process.poll()}")
    tracers = {status["TracerPid"] for status in thread_statuses(target.pid).values()}
    assert tracers == {"0"}, "a thread is still traced"


def check_recording(done: Recording, plan: Round) -> None:
    assert done.status == 0, f"ctrace ended with {done.status}: {done.stderr}"
    assert done.trace.ending == {"kind": "detached"}, done.trace.ending
    assert plan.ending != "--fuel" or done.trace.limit == "fuel", "the fuel did not run out"


def play(plan: Round, target: Target, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    with attaching(target.pid, folder, *plan.options) as attachment:
        done = bring_to_end(attachment, plan)
    check_program(target, plan)
    if plan.ending != "SIGKILL":
        check_recording(done, plan)
    else:
        assert done.status == -signal.SIGKILL, f"ctrace ended by itself: {done.stderr}"


def stress(
    program: Path, rounds: Sequence[Round], workdir: Path, report: Callable[[str], object]
) -> None:
    """Reports each round that fails. Only after one does it start the program anew."""
    remaining = list(reversed(rounds))
    while remaining:
        with running(program) as target:
            try:
                while remaining:
                    plan = remaining.pop()
                    play(plan, target, workdir / "trace")
            except (AssertionError, subprocess.TimeoutExpired) as fault:
                report(f"{program.name}, {plan}: {fault}".strip())


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/stress-attach", description=__doc__)
    parser.add_argument("--rounds", type=int, default=500, help="of each (default: 500)")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6), help="default: any")
    parser.add_argument("--engine", choices=ENGINES, default="breakpoint")
    arguments = parser.parse_args()
    if arguments.rounds < 1:
        parser.error("--rounds must be above 0")
    return arguments


def main() -> int:
    arguments = parse_arguments()
    rounds = list(plan_rounds(arguments.rounds, arguments.seed, arguments.engine))
    faults: list[str] = []

    def report(fault: str) -> None:
        faults.append(fault)
        print(fault, flush=True)

    print(f"Seed {arguments.seed}, engine {arguments.engine}", flush=True)
    with tempfile.TemporaryDirectory(prefix="ctrace-stress-") as folder:
        for source in (SOURCE, SPAWNER):
            program = compile_to(Path(folder) / source.stem, [source, *FLAGS])
            stress(program, rounds, Path(folder), report)
    kills = sum(plan.ending == "SIGKILL" for plan in rounds)
    totals = f"{len(rounds)} attaches to each of two programs, {kills} of them ended by SIGKILL"
    print(f"{totals}: {len(faults)} failed")
    return 1 if faults else 0


if __name__ == "__main__":
    raise SystemExit(main())
