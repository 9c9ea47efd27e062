"""The rules of scripts/check_includes.py, each broken once in a small tree of its own."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/check_includes.py"
HEADERS = ["tracer/x86_64/stub.h", "dwarf/elf/low.h", "dwarf/types/high.h", "dwarf/top.h"]

CPU_LINES = {
    '#include "tracer/x86_64/stub.h"': "tracer/engine/ may not use it",
    "#include PORT_REGISTERS": "only abi/ may include",
    "#include <Zydis/Zydis.h>": "only tracer/x86_64/ may use it",
    "#include <asm/prctl.h>": "only tracer/x86_64/ may use it",
    "#ifdef __x86_64__": "the CPU's name",
    "return saved.rip;": "an x86 register",
    "return saved.orig_rax;": "an x86 register",
    "return registers->raw.cs;": "an x86 register",
    "context[REG_RSP] = 0;": "an x86 register",
    "enum { XMM0 = 17 };": "an x86 register",
    "// It lies at %fs:0.": "an x86 register",
    "uint8_t image[512]; // as FXSAVE writes it": "FXSAVE",
    '__asm__ volatile("nop");': "inline assembly",
    'asm("nop");': "inline assembly",
    "*code = 0xcc;": "the x86 trap",
    "case R_X86_64_COPY:": "an ELF number of x86",
    "syscall(39);": "a system call number",
    "case __NR_read:": "a system call number",
    "case SYS_open:": "a system call that other CPUs lack",
}


def check(tree, source, line):
    for name, text in {**dict.fromkeys(HEADERS, ""), source: line + "\n"}.items():
        (tree / name).parent.mkdir(parents=True, exist_ok=True)
        (tree / name).write_text(text)
    (tree / "scripts").mkdir(exist_ok=True)
    script = shutil.copy(SCRIPT, tree / "scripts")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=30)
    assert not done.stderr
    assert done.returncode == bool(done.stdout)
    return done.stdout.splitlines()


def test_what_is_special_to_the_cpu_is_refused_outside_its_folder(tmp_path):
    faults = check(tmp_path, "tracer/engine/a.c", "\n".join(CPU_LINES))
    for number, (line, reason) in enumerate(CPU_LINES.items(), 1):
        place = f"tracer/engine/a.c:{number}: "
        assert any(fault.startswith(place) and reason in fault for fault in faults), line


def test_the_same_is_allowed_inside_its_folder(tmp_path):
    assert check(tmp_path, "tracer/x86_64/a.c", "\n".join(CPU_LINES)) == []


def test_portable_code_is_allowed_anywhere(tmp_path):
    lines = "syscall(SYS_openat);\ncase SYS_mmap:\nwith_asm = strip(script); // --asm"
    assert check(tmp_path, "tracer/engine/a.c", lines) == []


@pytest.mark.parametrize(
    "source, header, reason",
    [
        ("dwarf/types/a.c", "dwarf/elf/low.h", None),
        ("dwarf/a.c", "dwarf/types/high.h", None),
        ("dwarf/elf/a.c", "dwarf/types/high.h", "a later layer"),
        ("dwarf/types/a.c", "dwarf/top.h", "a later layer"),
        ("dwarf/unlisted/a.c", "dwarf/elf/low.h", "lack a folder"),
    ],
)
def test_a_layer_includes_only_earlier_ones(tmp_path, source, header, reason):
    faults = check(tmp_path, source, f'#include "{header}"')
    assert [reason in fault for fault in faults] == ([True] if reason else [])
