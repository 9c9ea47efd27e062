"""Checks that each member of the engine's state is changed only by the file named behind it.

The compiler does the work: each source file is compiled against a copy of tracer/engine/state/ in
which the members of all other owners are const. What a member points to is not covered.
"""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from check_includes import ROOT

ENGINE = Path("tracer/engine")
SHARED_STRUCT = re.compile(
    r"^struct (?:thread|process|module|space|tracer) \{\n(.*?)^\};", re.M | re.S
)
MEMBER = re.compile(r"(?P<type>[^,;]*[ *])(?P<name>\w+(?:\[\w+\])?;) +// (?P<owner>\w+)\.c\b.*")
# Reading a thread's registers fills a cache in this, so every file needs it writable.
UNOWNED = "    struct task task;"
COMPILE = ["cc", "-fsyntax-only", "-std=gnu11", "-D_GNU_SOURCE", "-Werror"]


def with_const_members(header: str, owners: set[str]) -> str:
    """Each member is const unless OWNER_name is defined. Raises ValueError if one has no owner."""
    struct = SHARED_STRUCT.search(header)
    if not struct:
        return header
    lines = []
    for line in struct[1].splitlines():
        member = MEMBER.fullmatch(line)
        if member and member["owner"] in owners:
            lines += [member["type"], f"#ifndef OWNER_{member['owner']}", "const", "#endif"]
            lines.append(member["name"])
        elif line == UNOWNED:
            lines.append(line)
        else:
            raise ValueError(f"no file of {ENGINE}/ is named as the owner of: {line.strip()}")
    return header[: struct.start(1)] + "\n".join(lines) + header[struct.end(1) :]


def faults(overlay: Path) -> Iterator[str]:
    sources = sorted((ROOT / ENGINE).rglob("*.c"))
    owners = {source.stem for source in sources}
    (overlay / ENGINE / "state").mkdir(parents=True)
    for header in (ROOT / ENGINE / "state").glob("*.h"):
        try:
            text = with_const_members(header.read_text(), owners)
        except ValueError as error:
            yield f"{header.relative_to(ROOT)}: {error}"
            return
        (overlay / header.relative_to(ROOT)).write_text(text)
    for source in sources:
        command = [*COMPILE, f"-I{overlay}", f"-I{ROOT}", f"-DOWNER_{source.stem}", str(source)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            yield done.stderr


def main() -> int:
    with tempfile.TemporaryDirectory() as overlay:
        found = list(faults(Path(overlay)))
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
