"""Compiling test programs, each once in a run of the suite."""

import fcntl
import hashlib
from collections.abc import Sequence
from pathlib import Path

from support.processes import Word, run

COMPILERS = ("gcc", "clang")
# Unset locals would otherwise hold whatever was on the stack, which differs between engines.
USUAL_FLAGS = ("-g", "-O0", "-w", "-ftrivial-auto-var-init=pattern")


def compile_to(program: Path, arguments: Sequence[Word], compiler: str = "gcc") -> Path:
    """Runs the compiler in the folder of `program`."""
    built = run([compiler, *USUAL_FLAGS, *arguments, "-o", program], cwd=program.parent)
    assert built.status == 0, built.stderr
    return program


class Builder:
    """Keeps programs in a folder that several test processes may share."""

    def __init__(self, cache: Path) -> None:
        self.cache = cache

    def __call__(self, source: Path, *flags: str, compiler: str = "gcc") -> Path:
        """`source` is a C file or a folder of them. Do not change the result: copy it."""
        key = hashlib.sha256(repr((source, flags, compiler)).encode()).hexdigest()[:12]
        program = self.cache / key / source.stem
        program.parent.mkdir(exist_ok=True)
        with open(program.parent / ".lock", "w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not program.exists():
                sources = sorted(source.glob("*.c")) if source.is_dir() else [source]
                compile_to(program, [*sources, *flags], compiler)
        return program
