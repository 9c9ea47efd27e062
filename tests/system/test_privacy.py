"""The options for recording less hold for the log too, into which grep cannot see."""

import os

import pytest

from support.ctrace import ENGINES
from support.places import PROGRAMS
from support.unpacking import unpacked

SECRET = "opensesame"


def files_with_secret(ctrace, build, *options):
    program = build(PROGRAMS / "secret.c", "-ftrivial-auto-var-init=uninitialized")
    done = ctrace.record(*options, program, env=os.environ | {"SECRET": SECRET})
    assert done.status == 0, done.stderr
    files = [path for path in done.folder.rglob("*") if path.is_file()]
    assert done.folder / "run.ctrace" in files
    return {
        path.name
        for path in files
        if SECRET.encode() in (unpacked(path) if path.suffix == ".ctrace" else path.read_bytes())
    }


def test_a_default_recording_has_the_secret(ctrace, build):
    assert files_with_secret(ctrace, build) == {"run.ctrace", "trace.json", "trace.ct"}


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    "options",
    [
        "--skip login",
        "--entry report",
        "--only report",
        "--text 0",
        "--calls",
        "--last 8 --skip login",
    ],
)
def test_recording_less_keeps_it_out_of_every_file(ctrace, build, engine, options):
    assert files_with_secret(ctrace, build, "--engine", engine, *options.split()) == set()


def test_all_of_memory_can_be_asked_for_all_the_same(ctrace, build):
    assert "run.ctrace" in files_with_secret(ctrace, build, "--skip", "login", "--memory", "all")
