"""Checks that includes point one way, that each library is used by one folder only, and that
what is special to a CPU stays in that CPU's folder."""

import os
import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# A folder may include itself, those listed, and all that these may.
USES: dict[str, list[str]] = {
    "abi": [],  # freestanding; abi/port.h leads to the CPU's own definitions
    "base": [],
    "model": ["base"],
    "values/walk": ["abi"],  # also runs inside the traced program, without a C library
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
# In these folders, a subfolder or a header may include only itself and those before it.
LAYERS = {
    "dwarf": "data elf entries units lines locations frames names types functions index",
    "tracer/plan": "core library code locations frame globals variables results placement tables "
    "memory writes crash",
    "tracer/engine": "options.h observer.h state core access memory code capture signals attach "
    "crash loading syscalls control",
    "tracer/record": "options.h frames memory feed calls",
}
LIBRARY_OWNERS = {
    r"(libdwarf[^/]*/)?(lib)?dwarf\.h|libelf\.h|gelf\.h|libiberty/.*": ["dwarf"],
    r"(sys|linux|asm)/ptrace[^/]*\.h": ["tracer/process", "tracer/x86_64"],
    r"(lib)?unwind[^/]*\.h": ["tracer/process"],
    r"(Zydis|Zycore)/.*|asm/.*|cpuid\.h|\w*intrin\.h|sys/reg\.h": ["tracer/x86_64"],
}

CPU_FOLDER = "tracer/x86_64/"
CPU_CHOICE = "abi/port.h"
# What only that folder may spell, in code, strings and comments alike.
CPU_SPELLINGS = {
    "an x86 register": r"(?i)(?<![a-z0-9])([re][abcd]x|[re][sd]i|[re][sb]p|rip|r(8|9|1[0-5])"
    r"|[xyz]mm\d*|eflags|[fg]s_base)(?![a-z0-9])|%[fg]s\b|\bREG_EFL\b|(\.|->)raw\.",
    "FXSAVE": r"(?i)fxsave|user_fpregs_struct",
    "inline assembly": r"\b(__asm__|__asm|asm)\s*(volatile|__volatile__|goto|inline|\()"
    r"|__builtin_ia32",
    "the x86 trap": r"\bint3\b|\b0x[cC]{2}\b",
    "an ELF number of x86": r"\b(R_X86_64_\w+|EM_X86_64|EM_386)\b",
    "a system call number": r"\b__NR_\w+|syscall\(\s*\d",
    "the CPU's name": r"x86_64",
}
# The system calls that every CPU has. Their names may be used anywhere.
COMMON_SYSCALLS = Path("/usr/include/asm-generic/unistd.h")
NOT_PRODUCT = re.compile(
    r"tests|testprogs|bench|scripts|docs|editors|node_modules|build.*|ctrace\.data.*|\..*"
)
INCLUDE = re.compile(r'\s*#\s*include\s*[<"]([^>"]+)[>"]')


def folder_of(path: str) -> str | None:
    return next((folder for folder in USES if path.startswith(folder + "/")), None)


def reachable_from(folder: str) -> set[str]:
    return {folder}.union(*(reachable_from(used) for used in USES[folder]))


def layer_objection(source: str, path: str) -> str | None:
    folder = folder_of(source)
    if folder not in LAYERS or folder_of(path) != folder:
        return None
    layers = [*LAYERS[folder].split(), "."]  # the folder's own files are on top
    inside = (Path(file).relative_to(folder) for file in (source, path))
    own, used = (str(file if str(file) in layers else file.parent) for file in inside)
    if own not in layers or used not in layers:
        return f"the layers of {folder}/ in {Path(__file__).name} lack a folder"
    return "it lies in a later layer" if layers.index(used) > layers.index(own) else None


def objection(source: str, header: str) -> str | None:
    """Why `source` may not include `header`, if it may not."""
    folder = folder_of(source)
    assert folder
    beside = os.path.normpath(Path(source).parent / header)
    path = beside if (ROOT / beside).is_file() else os.path.normpath(header)
    if (ROOT / path).is_file():
        if folder_of(path) not in reachable_from(folder):
            return f"{folder}/ may not use it"
        return layer_objection(source, path)
    for pattern, owners in LIBRARY_OWNERS.items():
        if re.fullmatch(pattern, header) and folder not in owners:
            return f"only {'/ and '.join(owners)}/ may use it"
    return None


@cache
def common_syscalls() -> set[str]:
    return set(re.findall(r"#define __NR(?:3264)?_(\w+)", COMMON_SYSCALLS.read_text()))


def cpu_objections(source: str, line: str) -> Iterator[str]:
    if source.startswith(CPU_FOLDER) or source == CPU_CHOICE:
        return
    for what, pattern in CPU_SPELLINGS.items():
        if found := re.search(pattern, line):
            yield f"{found[0]}: only {CPU_FOLDER} may spell {what}"
    for name in re.findall(r"\bSYS_([a-z]\w*)", line):
        if name not in common_syscalls():
            yield f"SYS_{name}: only {CPU_FOLDER} may name a system call that other CPUs lack"
    if re.search(r"#\s*include\s+PORT_", line) and folder_of(source) != "abi":
        yield "only abi/ may include the CPU's own definitions"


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
            for reason in cpu_objections(source, line):
                yield f"{source}:{number}: {reason}"


def main() -> int:
    found = list(faults())
    for fault in found:
        print(fault)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
