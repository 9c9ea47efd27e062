"""Records real programs that valgrind finds clean, and lists each step whose line reads what the
step calls unset, freed, returned or past the end.

Reads of locals are found in objdump's instructions, at the places that gdb gives. Dereferences are
found in the source text. A use that the line reaches only through a branch is listed as "maybe",
and any other makes the check fail. So does a memory error, or a byte of the log that differs from
the process's at one of the scans that are forced.
"""

import argparse
import gzip
import json
import os
import re
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bench.workloads import DUKTAPE, PROGRAMS

ZLIB = Path("/usr/share/doc/zlib1g-dev/examples")
TEXT = b"".join(b"line %d of some text\n" % (n * n) for n in range(9000))
DANGLING = re.compile(r"&?<(freed|returned|past the end)")
FRAME_OPERAND = re.compile(r"(-?0x[0-9a-f]+)\(%rbp[^)]*\)")
ONLY_WRITES = ("mov", "set", "fst", "fist", "fnst")
CFA_ABOVE_RBP = 16

Line = tuple[str, int]  # a file's name, and a number
Use = tuple[Line, str]  # and a variable's name


@dataclass(frozen=True)
class Program:
    sources: list[Path]
    arguments: list[str] = field(default_factory=list)
    stdin: bytes = b""


# Valgrind finds faults in enough.c and gznorm.c.
REAL_PROGRAMS = {
    "example": Program([ZLIB / "example.c"]),
    "fitblk": Program([ZLIB / "fitblk.c"], ["4000"], TEXT),
    "gun": Program([ZLIB / "gun.c"], [], gzip.compress(TEXT)),
    "minigzip": Program([ZLIB / "minigzip.c"], [], TEXT),
    "zpipe": Program([ZLIB / "zpipe.c"], [], TEXT),
    "duktape": Program(
        [DUKTAPE / "duktape.c", PROGRAMS / "interpreter.c"],
        ["JSON.stringify('b a 1.5'.split(/ +/).sort().map(function (w) { return [w, w / 3]; }))"],
    ),
}


def output_of(*command: str | Path, folder: Path, stdin: bytes = b"") -> str:
    done = subprocess.run(command, cwd=folder, input=stdin, stdout=subprocess.PIPE, check=True)
    return done.stdout.decode(errors="replace")


def build(program: Program, compiler: str, folder: Path) -> None:
    for source in program.sources:  # duktape's #line directives name files that are not there
        (folder / source.name).write_bytes(re.sub(rb"(?m)^#line.*", b"", source.read_bytes()))
    names = [source.name for source in program.sources]
    flags = ["-gdwarf-4", "-O0", "-w", f"-I{DUKTAPE}"]  # valgrind cannot read clang's DWARF 5
    output_of(compiler, *flags, *names, "-lz", "-lm", "-o", "program", folder=folder)


@dataclass
class Claims:
    """How many steps make each claim."""

    steps: int = 0
    errors: int = 0
    unset: Counter[Use] = field(default_factory=Counter)
    dangling: Counter[Use] = field(default_factory=Counter)


def steps_of(folder: Path) -> Iterator[bytes]:
    command = [os.environ["CTRACE"], "show", "--json", "-vv"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as show:
        yield from show.stdout or ()
    if show.returncode:
        raise subprocess.CalledProcessError(show.returncode, command)


def claims_of(folder: Path) -> Claims:
    claims = Claims()
    for text in steps_of(folder):
        claims.steps += 1
        claims.errors += b'"kind":"memory"' in text
        if b"<" not in text:
            continue
        step = json.loads(text)
        line = (Path(step["path"]).name, step["line"])
        for name, value in step["values"].items():
            if value == "<unset>":
                claims.unset[line, name] += 1
            elif DANGLING.match(value):
                claims.dangling[line, name] += 1
    return claims


def instructions_by_line(folder: Path) -> dict[Line, list[str]]:
    found: dict[Line, list[str]] = defaultdict(list)
    line = ("", 0)
    listing = output_of("objdump", "-dl", "--no-show-raw-insn", "program", folder=folder)
    for text in listing.splitlines():
        if place := re.match(r"/.*/(.+):(\d+)", text):
            line = (place[1], int(place[2]))
        elif text.startswith(" "):
            found[line].append(text.partition("\t")[2])
    return found


def slots_at(lines: set[Line], folder: Path) -> dict[Use, range]:
    """The bytes of each variable, counted from rbp."""
    script = "".join(f"echo @{n} {file}\\n\ninfo scope {file}:{n}\n" for file, n in lines)
    (folder / "scopes").write_text(script)
    answer = output_of("gdb", "-nx", "-batch", "-x", "scopes", "program", folder=folder)
    slots: dict[Use, range] = {}
    for scope in answer.split("@")[1:]:
        number, file = scope.split(maxsplit=2)[:2]
        for symbol in scope.split("Symbol ")[1:]:
            place = re.search(r"(DW_OP_fbreg |\$rbp offset 0\+)(-?\d+)\s*, length (\d+)", symbol)
            if place:
                start = int(place[2]) + (CFA_ABOVE_RBP if "fbreg" in place[1] else 0)
                use = ((file, int(number)), symbol.split()[0])
                slots.setdefault(use, range(start, start + int(place[3])))
    return slots


def read_of(slot: range, instructions: list[str]) -> str | None:
    """How surely the line reads the slot before it writes it or takes its address."""
    verdict = "READS"
    for text in instructions:
        operand = FRAME_OPERAND.search(text)
        if operand and int(operand[1], 16) in slot:
            writes = text.startswith(ONLY_WRITES) and text.endswith(operand[0])
            return None if writes or text.startswith("lea") else verdict
        if text.startswith("j"):
            verdict = "maybe reads"
    return None


def dereference_of(name: str, source: str) -> str | None:
    source = re.sub(r'/\*.*|//.*|"(\\.|[^"])*"|sizeof ?\([^)]*\)', "", source)
    through = rf"(?<![\w.>&]){name}(->|\[0\])|(^|[^\w\s)\]])\s*\*\(?{name}\b(?!\s*[-+] )"
    found = re.search(through, source)
    if not found or re.search(rf"(?<!\*)\b{name} = ", source[: found.start()]):
        return None
    is_guarded = re.search(r"&&|\|\||\?|\b(if|for|while)\b.*[);] ", source[: found.end()])
    return "maybe dereferences" if is_guarded else "DEREFERENCES"


def report(claims: Claims, folder: Path) -> bool:
    instructions = instructions_by_line(folder)
    slots = slots_at({line for line, _ in claims.unset}, folder)
    sources = {file.name: file.read_text("latin-1").split("\n") for file in folder.glob("*.c")}

    def source(line: Line) -> str:
        return sources[line[0]][line[1] - 1].strip() if line[0] in sources else ""

    placed = [use for use in claims.unset if use in slots]
    verdicts = [(use, read_of(slots[use], instructions[use[0]])) for use in placed]
    verdicts += [(use, dereference_of(use[1], source(use[0]))) for use in claims.dangling]
    unplaced = claims.unset.total() - sum(claims.unset[use] for use in placed)
    print(
        f"{claims.steps} steps, {claims.unset.total()} values unset ({unplaced} that gdb cannot "
        f"place), {claims.dangling.total()} dangling, {claims.errors} memory errors"
    )
    for (line, name), verdict in verdicts:
        if verdict:
            print(f"  {line[0]}:{line[1]} {verdict} {name}: {source(line)}")
    return not claims.errors and not any(verdict and verdict.isupper() for _, verdict in verdicts)


def check(program: Program, compiler: str, fuel: int, folder: Path) -> bool:
    build(program, compiler, folder)
    valgrind = ["valgrind", "-q", "--error-exitcode=99"]
    limits = [f"--fuel={fuel}", "--max-size=0", "--depth=1", "--elements=4", "--text=8"]
    record = ["env", "CTRACE_CHECK_EVERY=2999", os.environ["CTRACE"], "record", "-q", "--compress"]
    for tool in (valgrind, [*record, *limits]):
        output_of(*tool, "./program", *program.arguments, folder=folder, stdin=program.stdin)
    return report(claims_of(folder), folder)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/check-memory", description=__doc__)
    parser.add_argument("programs", nargs="*", help=f"of {', '.join(REAL_PROGRAMS)}; default: all")
    parser.add_argument("--fuel", type=int, default=2_000_000, help="most steps of each run")
    options = parser.parse_args()
    if unknown := set(options.programs) - set(REAL_PROGRAMS):
        parser.error(f"no such program: {', '.join(sorted(unknown))}")
    passed = True
    for name in options.programs or REAL_PROGRAMS:
        for compiler in ("gcc", "clang"):
            print(f"{name}, {compiler}: ", end="", flush=True)
            with tempfile.TemporaryDirectory() as folder:
                passed &= check(REAL_PROGRAMS[name], compiler, options.fuel, Path(folder))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
