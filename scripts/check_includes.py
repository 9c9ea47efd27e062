"""Checks that includes point one way, and that each library is used by one folder only."""

import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A folder may include itself, those listed, and all that these may.
USES: dict[str, list[str]] = {
    "base": [],
    "model": ["base"],
    "values/walk": [],  # also runs inside the traced program, without a C library
    "values/types": ["base", "values/walk"],
    "values": ["values/walk", "values/types", "model"],
    "log": ["values"],
    "run": ["log"],
    "dwarf": ["values/types"],
    "tracer/probe": ["values/walk"],  # runs inside the traced program, without a C library
    "tracer/cpu": ["base", "tracer/probe"],
    "tracer/x86_64": ["tracer/cpu"],  # implements that, and no folder may include it
    "tracer/process": ["tracer/cpu"],
    "tracer/plan": ["dwarf", "values", "tracer/cpu"],
    "tracer/record": ["tracer/plan", "run"],
    "tracer/engine": ["tracer/process", "tracer/plan"],
    "viewer": [],
    "writer": ["log", "viewer"],
    "reader": ["run"],
    "query": ["run"],
    "dap": ["query", "reader"],
    "session": ["tracer/engine", "tracer/record", "writer", "reader", "query"],
    "playback": ["reader", "query", "writer"],
    "cli": ["session", "playback", "dap"],
}
LIBRARY_OWNERS = {
    r"(libdwarf[^/]*/)?(lib)?dwarf\.h|libelf\.h|gelf\.h|libiberty/.*": "dwarf",
    r"(sys|linux|asm)/ptrace[^/]*\.h|(lib)?unwind[^/]*\.h": "tracer/process",
    r"(Zydis|Zycore)/.*": "tracer/x86_64",
}
NOT_PRODUCT = re.compile(
    r"tests|testprogs|bench|scripts|docs|editors|node_modules|build.*|ctrace\.data.*|\..*"
)
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


def folder_of(path: str) -> str | None:
    return next((folder for folder in USES if path.startswith(folder + "/")), None)


def reachable_from(folder: str) -> set[str]:
    return {folder}.union(*(reachable_from(used) for used in USES[folder]))


def objection(source: str, header: str) -> str | None:
    """Why `source` may not include `header`, if it may not."""
    folder = folder_of(source)
    assert folder
    beside = os.path.normpath(Path(source).parent / header)
    path = beside if (ROOT / beside).is_file() else os.path.normpath(header)
    if (ROOT / path).is_file():
        return None if folder_of(path) in reachable_from(folder) else f"{folder}/ may not use it"
    for pattern, owner in LIBRARY_OWNERS.items():
        if re.fullmatch(pattern, header) and folder != owner:
            return f"only {owner}/ may use it"
    return None


def product_files() -> list[str]:
    folders = [entry for entry in ROOT.iterdir() if not NOT_PRODUCT.fullmatch(entry.name)]
    return sorted(
        str(file.relative_to(ROOT)) for folder in folders for file in folder.rglob("*.[chS]")
    )


def faults() -> Iterator[str]:
    for source in product_files():
        if not folder_of(source):
            yield f"{source}: its folder is not in the table of {Path(__file__).name}"
            continue
        for number, line in enumerate((ROOT / source).read_text().splitlines(), 1):
            include = INCLUDE.match(line)
            if include and (reason := objection(source, include[1])):
                yield f"{source}:{number}: {include[1]}: {reason}"


def main() -> int:
    found = list(faults())
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
