"""Running processes for ctrace to attach to, and looking at them from outside."""

import contextlib
import ctypes
import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from support.ctrace import Recording
from support.places import CTRACE
from support.processes import TIME_LIMIT, Outcome, Word, finish, read_until, started

PAGE = 4096
SLEEPING, STOPPED, ENDED = "S", "T", "Z"


def allow_any_tracer() -> None:
    """A `preexec_fn` for programs that do not say so themselves, as Yama may demand."""
    set_ptracer, any_process = 0x59616D61, ctypes.c_long(-1)
    ctypes.CDLL(None).prctl(set_ptracer, any_process, 0, 0, 0)


def wait_until(condition: Callable[[], object], what: str) -> None:
    deadline = time.monotonic() + TIME_LIMIT
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain until {what}"
        time.sleep(0.002)


def thread_statuses(pid: int) -> dict[int, dict[str, str]]:
    statuses = {}
    for task in Path(f"/proc/{pid}/task").iterdir():
        with contextlib.suppress(OSError):  # it has just ended
            fields = (line.partition(":") for line in (task / "status").read_text().splitlines())
            statuses[int(task.name)] = {name: text.strip() for name, _, text in fields}
    return statuses


def states(pid: int) -> set[str]:
    return {status["State"][0] for status in thread_statuses(pid).values()} - {ENDED}


def wait_for_state(pid: int, state: str) -> None:
    wait_until(lambda: states(pid) == {state}, f"every thread is in state {state}")


def activity(pid: int) -> int:
    """Grows whenever the process wakes up, or uses a tick of CPU time."""
    kinds = ("voluntary_ctxt_switches", "nonvoluntary_ctxt_switches")
    switches = sum(int(each[kind]) for each in thread_statuses(pid).values() for kind in kinds)
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return switches + int(user) + int(system)


def is_quiet(pid: int, seconds: float) -> bool:
    before = activity(pid)
    time.sleep(seconds)
    return activity(pid) == before


@dataclass(frozen=True)
class Target:
    """A running program that takes one letter as a command, and answers with a line."""

    process: "subprocess.Popen[bytes]"

    @property
    def pid(self) -> int:
        return self.process.pid

    def send(self, command: str) -> None:
        assert self.process.stdin
        with contextlib.suppress(BrokenPipeError):  # its output will explain why
            os.write(self.process.stdin.fileno(), command.encode())

    def answer(self) -> str:
        assert self.process.stdout
        return read_until(self.process.stdout.fileno(), b"\n").decode().strip()

    def ask(self, command: str) -> str:
        self.send(command)
        return self.answer()

    def finish(self) -> Outcome:
        return finish(self.process)

    def mappings(self) -> list[str]:
        return Path(f"/proc/{self.pid}/maps").read_text().splitlines()

    def code(self) -> dict[str, int]:
        """A hash of each executable page of a file. The rescue's mprotect may split a mapping."""
        hashes = {}
        with open(f"/proc/{self.pid}/mem", "rb", buffering=0) as memory:
            for span, access, *_, name in map(str.split, self.mappings()):
                if "x" in access and name.startswith("/"):
                    start, end = (int(part, 16) for part in span.split("-"))
                    memory.seek(start)
                    for page in range(start, end, PAGE):
                        hashes[f"{page:x} {access} {name}"] = hash(memory.read(PAGE))
        return hashes

    def signal_state(self) -> dict[int, list[str]]:
        fields = ("SigPnd", "ShdPnd", "SigBlk", "SigIgn", "SigCgt", "TracerPid")
        statuses = thread_statuses(self.pid).items()
        return {tid: [f"{name} {status[name]}" for name in fields] for tid, status in statuses}

    def descriptors(self) -> list[str]:
        return sorted(each.name for each in Path(f"/proc/{self.pid}/fd").iterdir())


@contextlib.contextmanager
def running(*command: Word, **options: Any) -> Iterator[Target]:
    """The program, once it has said that it is ready."""
    with started(command, **options) as process:
        target = Target(process)
        assert target.answer() == "ready"
        yield target


@contextlib.contextmanager
def sleeping(*command: Word, **options: Any) -> Iterator[Target]:
    with running(*command, **options) as target:
        wait_until(lambda: states(target.pid) == {SLEEPING} and is_quiet(target.pid, 0.01), "sleep")
        yield target


@dataclass(frozen=True)
class Attachment:
    process: "subprocess.Popen[bytes]"
    folder: Path

    def wait_for_trace(self) -> None:
        wait_until(
            lambda: (
                (self.folder / "trace_metadata.json").exists() or self.process.poll() is not None
            ),
            "the trace begins",
        )

    def finish(self) -> Recording:
        done = finish(self.process)
        return Recording(done.status, done.stdout, done.stderr, self.folder)

    def end(self, by: signal.Signals = signal.SIGINT) -> Recording:
        self.process.send_signal(by)
        return self.finish()


@contextlib.contextmanager
def attaching(pid: int, folder: Path, *options: Word) -> Iterator[Attachment]:
    """ctrace, just started."""
    with started([CTRACE, "attach", "-o", folder, *options, str(pid)]) as process:
        yield Attachment(process, folder)


@contextlib.contextmanager
def attached(target: Target, folder: Path, *options: Word) -> Iterator[Attachment]:
    """ctrace, once it watches a sleeping target and has let it go back to sleep."""
    with attaching(target.pid, folder, *options) as attachment:
        assert attachment.process.stderr
        read_until(attachment.process.stderr.fileno(), b"Ctrl-C lets it go\n")
        tracer = attachment.process.pid
        wait_until(lambda: states(tracer) <= {SLEEPING} and is_quiet(tracer, 0.02), "ctrace rests")
        yield attachment


def glance(pid: int, folder: Path, *options: Word) -> Recording:
    """A short attach, from start to end."""
    with attaching(pid, folder, "--duration", "0.02", *options) as attachment:
        return attachment.finish()
