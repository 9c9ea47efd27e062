"""The programs that are measured, and how each is built."""

import shutil
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

PROGRAMS = Path(__file__).resolve().parent / "programs"
ENOUGH = Path("/usr/share/doc/zlib1g-dev/examples/enough.c")
DUKTAPE = Path("/usr/share/duktape")


@dataclass(frozen=True)
class Workload:
    command: list[str]
    main_source: Path  # nearly all the lines that run are in this file
    gdb_method: str = "break"  # or "step", whichever is faster for this program
    gdb: str = "gdb"


def gcc(*arguments: str | Path) -> None:
    subprocess.run(["gcc", "-O0", "-w", *arguments], check=True)


def single_file(source: Path, *arguments: str) -> Callable[[Path], Workload]:
    def build(folder: Path) -> Workload:
        program = folder / source.stem
        gcc("-g", "-pthread", source, "-o", program)
        return Workload([str(program), *arguments], source)

    return build


def warehouse(folder: Path) -> Workload:
    source, program = PROGRAMS / "warehouse.cpp", folder / "warehouse"
    subprocess.run(["g++", "-g", "-O0", "-std=c++17", source, "-o", program], check=True)
    return Workload([str(program), "100000"], source)


def routes(folder: Path) -> Workload:
    source, program = PROGRAMS / "routes.rs", folder / "routes"
    # gdb's breakpoints are taken from the line table of one unit.
    options = ["-g", "--edition=2021", "-Ccodegen-units=1"]
    subprocess.run(["rustc", *options, source, "-o", program], check=True)
    # rust-gdb is gdb with the pretty-printers of Rust's library.
    return Workload([str(program), "50000"], source, gdb=shutil.which("rust-gdb") or "gdb")


def duktape(folder: Path, level: str = "-O0", rounds: int = 36_000) -> Workload:
    source, program = folder / "duktape.c", folder / "interpreter"
    lines = (DUKTAPE / "duktape.c").read_bytes().splitlines(keepends=True)
    # The #line directives name files that the package does not have.
    source.write_bytes(b"".join(line for line in lines if not line.startswith(b"#line")))
    gcc("-g", level, f"-I{DUKTAPE}", PROGRAMS / "interpreter.c", source, "-lm", "-o", program)
    # Each of gdb's stops takes time in proportion to the number of breakpoints, here tens of
    # thousands, so stepping is over ten times as fast.
    script = f"var rounds = {rounds};\n" + (PROGRAMS / "words.js").read_text()
    return Workload([str(program), script], source, "step")


# Each runs long enough alone that starting a process hardly counts.
WORKLOADS: dict[str, Callable[[Path], Workload]] = {
    "scalar": single_file(PROGRAMS / "scalar.c", "16000000"),
    "recursion": single_file(PROGRAMS / "recursion.c", "14"),
    "pointers": single_file(PROGRAMS / "pointers.c", "5000000"),
    "enough": single_file(ENOUGH, "144", "8", "14"),
    "duktape": duktape,
    "duktape-O2": partial(duktape, level="-O2", rounds=75_000),
    "c++": warehouse,
    "rust": routes,
}
TINY = single_file(PROGRAMS / "scalar.c", "1")
