"""How the time to prepare grows with the size of a function, and with the number of libraries."""

import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path

from bench.recording import CTRACE
from bench.settings import Settings
from bench.timing import MEGABYTE, print_row, run_timed

LOADER = """
#include <dlfcn.h>
#include <stdio.h>
int main(void)
{
    char name[4096];
    for (int i = 0; i < COUNT; i++) {
        snprintf(name, sizeof(name), "%s/%d.so", FOLDER, i);
        ((int (*)(int))dlsym(dlopen(name, RTLD_NOW), "next"))(i);
    }
}
"""


def compile_text(output: Path, text: str, *flags: str) -> Path:
    source = output.with_suffix(".c")
    source.write_text(text)
    subprocess.run(["gcc", "-g", source, *flags, "-o", output], check=True)
    return output


def one_function(folder: Path, body: list[str]) -> Path:
    text = "\n".join(["int main(void)", "{", "int sum = 0;", *body, "return 0;", "}"])
    return compile_text(folder / "main", text)


def blocks(folder: Path, count: int) -> Path:
    texts = [f"if (sum >= 0) {{\nint own = {i};\nsum += own & 1;\n}}" for i in range(count)]
    return one_function(folder, texts)


def lines(folder: Path, count: int) -> Path:
    return one_function(folder, [f"sum += {i % 7};" for i in range(count)])


def libraries(folder: Path, count: int) -> Path:
    text = "int next(int n)\n{\nreturn n + 1;\n}\n"
    library = compile_text(folder / "library", text, "-shared", "-fPIC")
    for i in range(count):
        shutil.copy(library, folder / f"{i}.so")
    return compile_text(folder / "main", LOADER, f"-DCOUNT={count}", f'-DFOLDER="{folder}"')


SHAPES: dict[str, tuple[Callable[[Path, int], Path], int]] = {
    "blocks": (blocks, 1000),
    "lines": (lines, 2000),
    "libraries": (libraries, 100),
}


def preparing(settings: Settings) -> None:
    print("Whole recordings of one function of many blocks or lines, and of many libraries:")
    print_row(["", "count", "seconds", "memory MB", "count", "seconds", "memory MB"])
    for name, (make, usual) in SHAPES.items():
        row = [name]
        for count in (usual, 10 * usual):
            folder = settings.folder / f"{name}-{count}"
            folder.mkdir()
            command = [CTRACE, "record", "-q", "--discard", "--engine", settings.engine]
            command.append(str(make(folder, count)))
            runs = [run_timed(command) for _ in range(settings.runs)]
            run = sorted(runs, key=lambda each: each.seconds)[len(runs) // 2]
            row += [f"{count:,}", f"{run.seconds:.2f}", f"{run.peak_memory / MEGABYTE:.0f}"]
        print_row(row)
