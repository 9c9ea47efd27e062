"""record --print: the listing of `show`, while the program runs."""

import os

import pytest

from support.building import compile_to
from support.ctrace import OWN_FAILURE, assert_refused
from support.places import CTRACE, TESTPROGS
from support.processes import finish, read_until, started

WAITING = """#include <unistd.h>
int main(void) {
    char key;
    return read(0, &key, 1); // waits here
}
"""


def assert_prints_as_show(ctrace, level, *words):
    done = ctrace.record("--print", *level, *words)
    printed = [line for line in done.stderr.splitlines() if not line.startswith("ctrace: ")]
    shown = ctrace.run("show", *level).stdout.decode().splitlines()
    assert shown
    assert printed == shown


@pytest.mark.parametrize("level", [[], ["-v"], ["-vv"]])
def test_it_equals_show(ctrace, build, count, level):
    assert_prints_as_show(ctrace, level, count, "500", "crash")
    assert_prints_as_show(ctrace, level, build(TESTPROGS / "flow/long_jump.c"))
    assert_prints_as_show(ctrace, level, build(TESTPROGS / "values/strings.c"))


@pytest.mark.parametrize("option", ["--fuel=400", "--max-size=20K", "--last=10", "--calls"])
def test_it_equals_show_when_the_recording_leaves_something_out(ctrace, count, option):
    assert_prints_as_show(ctrace, [], option, count, "500")


def test_it_prints_before_the_program_ends(workdir):
    (workdir / "waiting.c").write_text(WAITING)
    program = compile_to(workdir / "waiting", ["waiting.c"])
    with started([CTRACE, "record", "--print", program], cwd=workdir) as process:
        read_until(process.stderr.fileno(), b"waits here")
        assert finish(process, b"k").status == 1


def test_the_recording_goes_on_if_nobody_reads(ctrace, count):
    unread, stderr = os.pipe()
    os.close(unread)
    done = ctrace.record("--print", count, "100", stderr=stderr)
    os.close(stderr)
    assert (done.status, done.stdout) == (7, b"4950\n")
    assert done.trace.ending == {"kind": "exit", "status": 7}


def test_a_level_needs_print(ctrace, count):
    assert_refused(ctrace.record("-v", count, "1"), OWN_FAILURE, "--print")
