"""Running commands so that none outlives its test or its time."""

import contextlib
import os
import select
import signal
import subprocess
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Word = str | Path
TIME_LIMIT = 60
# The same for every run: the environment lies on the stack, and so moves every local.
ENVIRONMENT = {"PATH": os.environ["PATH"], "LC_ALL": "C.UTF-8", "TERM": "xterm"}
AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"]
AS_ORDINARY_USER = AS_NOBODY if os.geteuid() == 0 else []


@dataclass(frozen=True)
class Outcome:
    status: int  # negative: killed by that signal
    stdout: bytes
    stderr: str

    @property
    def messages(self) -> list[str]:
        return [line for line in self.stderr.splitlines() if line.startswith("ctrace: ")]


@contextlib.contextmanager
def started(command: Sequence[Word], **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """The command in a process group of its own, which is ended if the block leaves it running."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    options = {**pipes, "env": ENVIRONMENT, **options}
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            if process.returncode is None:  # not yet reaped, so the id is still ours
                os.killpg(process.pid, signal.SIGKILL)


def finish(
    process: "subprocess.Popen[bytes]", stdin: bytes = b"", seconds: int = TIME_LIMIT
) -> Outcome:
    stdout, stderr = process.communicate(stdin, timeout=seconds)
    return Outcome(process.returncode, stdout, (stderr or b"").decode(errors="replace"))


def run(command: Sequence[Word], stdin: bytes = b"", **options: Any) -> Outcome:
    with started(command, **options) as process:
        return finish(process, stdin)


def read_until(descriptor: int, wanted: bytes) -> bytes:
    deadline, seen = time.monotonic() + TIME_LIMIT, b""
    while wanted not in seen:
        ready, _, _ = select.select([descriptor], [], [], max(0, deadline - time.monotonic()))
        more = os.read(descriptor, 4096) if ready else b""
        assert more, f"{wanted!r} never came, only {seen!r}"
        seen += more
    return seen
