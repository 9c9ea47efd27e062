"""Asking a trace with print, stack, why and find."""

import json
from pathlib import Path
from typing import Any

from support.ctrace import Ctrace
from support.places import PROGRAMS, line_of

ASKING = PROGRAMS / "asking"
LEDGER = ASKING / "ledger.c"
LONG_RUN = ASKING / "long_run.c"
Row = dict[str, Any]


def marked(source: Path, mark: str) -> int:
    """The line that ends with this comment."""
    return line_of(source, f"// {mark}", at_end=True)


def place(source: Path, mark: str) -> str:
    return f"{source.name}:{marked(source, mark)}"


def rows(ctrace: Ctrace, *words: str) -> list[Row]:
    done = ctrace.run(*words, "--json")
    assert done.status == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def printed(ctrace: Ctrace, expression: str, *options: str) -> Row:
    (row,) = rows(ctrace, "print", f"({expression})", *options)
    return row
