"""On code that we did not write, ctrace sees the lines and numbers that gdb sees."""

import json
import re
from itertools import pairwise
from pathlib import Path

import pytest

from support.building import COMPILERS
from support.processes import run
from support.values import text_of

ENOUGH = Path("/usr/share/doc/zlib1g-dev/examples/enough.c")
ARGUMENTS = ["12", "3", "6"]
GDB_SCRIPT = Path(__file__).with_name("support") / "inside_gdb.py"


def simple_lines(source):
    """Whole assignments and returns: there a breakpoint is hit once for each execution."""
    code = [re.sub(r"//.*", "", line).strip() for line in source.read_text().split("\n")]
    return [
        number
        for number, (above, line) in enumerate(pairwise(code), 2)
        if re.fullmatch(r"(return |[\w .>*\[\]-]+ [-+*|<>]*= )[^;]*;", line)
        and re.search(r"(^|[;{})]|else)$", above)
    ]


def visits_in_gdb(program, lines, log):
    call = f"python log_visits({str(ENOUGH)!r}, {lines}, {str(log)!r})"
    done = run(
        ["gdb", "-nx", "-batch", "-x", GDB_SCRIPT, "-ex", call, "--args", program, *ARGUMENTS]
    )
    assert log.exists(), done.stderr
    return json.loads(log.read_text())


@pytest.mark.parametrize("compiler", COMPILERS)
def test_enough(ctrace, build, workdir, compiler):
    program, lines = build(ENOUGH, compiler=compiler), simple_lines(ENOUGH)
    wanted = visits_in_gdb(program, lines, workdir / "gdb.json")
    assert len(wanted) > 2000
    assert sum(len(integers) for _, integers in wanted) > 2000

    done = ctrace.record(program, *ARGUMENTS)
    assert (done.status, done.stdout) == (0, run([program, *ARGUMENTS]).stdout)
    visits = [step for step in done.trace.steps if step.is_visit and step.line in lines]
    for number, (step, (line, integers)) in enumerate(zip(visits, wanted, strict=True)):
        ours = {name: text_of(done.trace, step.value(name)) for name in step.variables}
        assert step.line == line, f"visit {number}"
        for name, value in integers.items():
            assert ours.get(name) == str(value), f"{name} on line {line}, visit {number}"
