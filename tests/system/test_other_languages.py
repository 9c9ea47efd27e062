"""In languages that ctrace is not made for, a value is right or is marked as missing."""

import os
import shutil

import pytest

from support.ctrace import OWN_FAILURE, assert_mentions
from support.places import PROGRAMS, line_of
from support.processes import run
from support.values import text_of

FOLDER = PROGRAMS / "languages"
UNKNOWN = "<unknown type>"


@pytest.fixture
def values_in(ctrace, workdir):
    def record(name, *command):
        if not shutil.which(command[0]):
            pytest.skip(f"there is no {command[0]}")
        source = FOLDER / name
        built = run([*command, source], cwd=workdir, env=os.environ)
        assert built.status == 0, built.stderr
        trace = ctrace.record("--only", f"*/{name}", f"./{source.stem}").trace
        steps = {
            place: trace.visits(source, line_of(source, f"in the {place}"))[0]
            for place in ("program", "function")
        }
        return {
            place: {each: text_of(trace, step.value(each)) for each in step.variables}
            for place, step in steps.items()
        }

    return record


def test_fortran(values_in):
    values = values_in("tables.f90", "gfortran", "-g", "-o", "tables")
    assert values["program"] == {
        "row": "[1, 2, 3]",
        "grid": "[[11, 21], [12, 22], [13, 23]]",
        "shifted": "[7, 8, 9]",
        "total": "48",
        "grown": UNKNOWN,
        "held": "6",
        "link": "&6",
        "word": '"hello"',
        "flag": "true",
        "z": "{real: 1.5, imag: 2.5}",
        "wide": "0.5",
        "extended": "0.25",
        "corner": "{x: 3, y: 4.5}",
    }
    wanted = {"n": "3", "given": "[1, 2, 3]", "strided": UNKNOWN, "text": UNKNOWN}
    assert wanted.items() <= values["function"].items()


def test_ada(values_in):
    assert values_in("ranges.adb", "gnatmake", "-g", "-q")["program"] == {
        "word": '"hello"',
        "hue": "green",
        "level": UNKNOWN,
        "now": UNKNOWN,
        "small": "4",
        "numbers": "[1, 2, 3]",
        "counts": "[4, 5, 6]",
        "bits": UNKNOWN,
        "figure": UNKNOWN,
        "item": f"{{made: {UNKNOWN}, count: 5}}",
        "total": "5",
    }


def test_zig(values_in):
    values = values_in("narrow.zig", "zig", "build-exe", "-fllvm", "--cache-dir", "cache")
    assert values["function"] == {"n": "3", "twice": "6"}
    wanted = {"row": "[1, 2, 3]", "small": UNKNOWN, "corner": "{y: 4.5, x: 6}"}
    assert wanted.items() <= values["program"].items()


def test_go_runs_unharmed_and_shows_no_value(ctrace, workdir):
    if not shutil.which("go"):
        pytest.skip("there is no go")
    command = ["go", "build", "-gcflags=-N -l", "-o", "sums", FOLDER / "sums.go"]
    built = run(command, cwd=workdir, env=os.environ)
    assert built.status == 0, built.stderr
    done = ctrace.run("record", "./sums")
    assert (done.status, done.stdout) == (OWN_FAILURE, b"6\n")
    assert_mentions(done.stderr, "has Go code", "nothing was recorded")
