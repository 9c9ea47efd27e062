"""Where things are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
CTRACE = Path(os.environ.get("CTRACE", ROOT / "build/ctrace")).absolute()
TESTPROGS = ROOT / "testprogs"
PROGRAMS = ROOT / "tests/system/programs"


def line_of(source: Path, text: str, at_end: bool = False) -> int:
    """The number of the one line that holds `text`, so that no test spells a line number."""
    lines = source.read_text().split("\n")
    (number,) = (
        number
        for number, line in enumerate(lines, 1)
        if (line.endswith(text) if at_end else text in line)
    )
    return number
