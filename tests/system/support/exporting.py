"""Running `ctrace export`, and a program that has something for each format."""

import json
from pathlib import Path
from typing import Any

from support.ctrace import Ctrace
from support.places import PROGRAMS
from support.processes import Word

SAMPLE = PROGRAMS / "exported.c"


def refuse_constant(name: str) -> None:
    raise AssertionError(f"a bare {name} is not JSON")


def strict_json(data: bytes) -> Any:
    return json.loads(data.decode("utf-8"), parse_constant=refuse_constant)


def export(ctrace: Ctrace, form: str, *words: Word) -> tuple[Any, str]:
    """The export's JSON, and what ctrace said."""
    done = ctrace.run("export", form, *words, "-o", "-")
    assert done.status == 0, done.stderr
    return strict_json(done.stdout), done.stderr


def contents(folder: Path) -> dict[str, bytes]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}
