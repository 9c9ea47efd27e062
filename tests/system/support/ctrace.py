"""Running ctrace."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from support.places import CTRACE
from support.processes import Outcome, Word, run
from support.reader import read_trace
from support.trace import Trace

ENGINES = ("step", "breakpoint", "probe")
OWN_FAILURE = 125


@dataclass(frozen=True)
class Recording(Outcome):
    folder: Path

    @cached_property
    def trace(self) -> Trace:
        """Fails unless the folder is a valid trace."""
        assert (self.folder / "trace.json").exists(), f"there is no trace: {self.stderr}"
        return read_trace(self.folder)


class Ctrace:
    """Runs ctrace in one working folder."""

    def __init__(self, workdir: Path) -> None:
        self.workdir = workdir
        self.folder = workdir / "ctrace.data"

    def run(self, *words: Word, under: Sequence[Word] = (), **options: Any) -> Outcome:
        """`under` is a command that starts ctrace, such as `env`."""
        return run([*under, CTRACE, *words], cwd=self.workdir, **options)

    def record(self, *words: Word, into: Word | None = None, **options: Any) -> Recording:
        """`words` are the options, the program and its arguments."""
        done = self.run("record", *(("-o", into) if into else ()), *words, **options)
        folder = self.workdir / into if into else self.folder
        return Recording(done.status, done.stdout, done.stderr, folder)


def assert_mentions(text: str, *words: object) -> None:
    missing = [word for word in words if str(word).lower() not in text.lower()]
    assert not missing, f"{missing} not in:\n{text}"


def assert_refused(outcome: Outcome, status: int, *words: object) -> None:
    """ctrace gave this status and one line with these words, and the program printed nothing."""
    assert (outcome.status, outcome.stdout) == (status, b""), outcome
    assert len(outcome.stderr.splitlines()) == len(outcome.messages) == 1, outcome.stderr
    assert_mentions(outcome.stderr, *words)
