"""The programs in testprogs/, and what their header lines say."""

import json
import re
import shlex
import signal
from dataclasses import dataclass
from pathlib import Path

from support.ctrace import ENGINES
from support.expectations import Expectation, expectations_in
from support.places import TESTPROGS

HEADER_KEYS = {"engines", "exit", "flags", "options", "stdin", "varies"}
# What these folders hold depends on timing, so no two traces of it are alike.
CONCURRENT_FOLDERS = {"threads", "children", "signals"}


@dataclass(frozen=True)
class Program:
    path: Path  # a file or a folder
    status: int  # negative: killed by that signal
    engines: list[str]
    flags: list[str]
    options: list[str]
    stdin: bytes
    varies: set[str]
    expectations: list[Expectation]

    @property
    def name(self) -> str:
        return f"{self.path.parent.name}/{self.path.stem}"

    @property
    def is_concurrent(self) -> bool:
        return self.path.parent.name in CONCURRENT_FOLDERS


def load_program(path: Path) -> Program:
    sources = sorted(path.glob("*.[ch]")) if path.is_dir() else [path]
    text = "\n".join(source.read_text() for source in sources)
    header = dict(re.findall(r"^//! *([^:\n]*):? *(.*)$", text, re.MULTILINE))
    assert header.keys() <= HEADER_KEYS, f"{path}: unknown header {header.keys() - HEADER_KEYS}"
    expectations = [each for source in sources for each in expectations_in(source)]
    assert expectations, f"{path} expects nothing"
    ending = header.get("exit", "0")
    return Program(
        path=path,
        status=int(ending) if ending.isdigit() else -signal.Signals[ending],
        engines=header.get("engines", "").split() or list(ENGINES),
        flags=shlex.split(header.get("flags", "")),
        options=shlex.split(header.get("options", "")),
        stdin=json.loads(header.get("stdin", '""')).encode(),
        varies=set(header.get("varies", "").split()),
        expectations=expectations,
    )


def all_programs() -> list[Program]:
    paths = sorted(TESTPROGS.glob("*/*"))
    return [load_program(path) for path in paths if path.is_dir() or path.suffix == ".c"]
