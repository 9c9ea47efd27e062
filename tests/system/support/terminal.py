"""An interactive shell on a terminal of its own."""

import contextlib
import os
import pty
import select
import signal
import time
from collections.abc import Iterator
from pathlib import Path

from support.processes import ENVIRONMENT, TIME_LIMIT, started

PROMPT = "<prompt>"
CTRL_C, CTRL_D, CTRL_Z = "\x03", "\x04", "\x1a"


class Terminal:
    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.unread = b""

    def type(self, keys: str) -> None:
        os.write(self.descriptor, keys.encode())

    def expect(self, text: str) -> str:
        """Waits for the text, and returns what came before it."""
        deadline = time.monotonic() + TIME_LIMIT
        while text.encode() not in self.unread:
            ready, _, _ = select.select(
                [self.descriptor], [], [], max(0, deadline - time.monotonic())
            )
            assert ready, f"{text!r} never came, only {self.unread!r}"
            self.unread += os.read(self.descriptor, 4096)
        before, _, self.unread = self.unread.partition(text.encode())
        return before.decode(errors="replace")

    def status(self) -> int:
        """Waits for the prompt, and asks the shell how its command ended."""
        self.expect(PROMPT)
        self.type("echo $?\n")
        return int(self.expect(PROMPT).split()[-1])


def end_jobs_of(shell: int) -> None:
    """Each has a process group of its own, and so would outlive the shell."""
    for job in Path(f"/proc/{shell}/task/{shell}/children").read_text().split():
        with contextlib.suppress(ProcessLookupError):
            os.kill(int(job), signal.SIGKILL)


@contextlib.contextmanager
def shell_on_terminal(workdir: Path) -> Iterator[Terminal]:
    outer, inner = pty.openpty()
    # Opening the terminal by its name makes it the controlling one of the new session.
    script = f'PS1="{PROMPT}" exec bash --norc --noediting -i <>{os.ttyname(inner)} >&0 2>&0'
    command = ["env", "--default-signal", "sh", "-c", script]
    try:
        with started(command, cwd=workdir, env={**ENVIRONMENT, "HISTFILE": ""}) as shell:
            terminal = Terminal(outer)
            try:
                terminal.expect(PROMPT)
                yield terminal
            finally:
                end_jobs_of(shell.pid)
    finally:
        os.close(outer)
        os.close(inner)
