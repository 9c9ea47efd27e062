"""Expressions have the values that gdb prints, and `why` names the last hit of a watchpoint."""

import random
import re

import pytest

from support.asking import ASKING, place, printed, rows
from support.processes import run

SOURCE = ASKING / "numbers.c"
INTEGERS = [
    "sc",
    "uc",
    "s",
    "us",
    "i",
    "u",
    "l",
    "ul",
    "b",
    "p->small",
    "p->next->large",
    "p->field",
    "nodes[2].small",
    "7",
    "300u",
    "9l",
]
TYPES = ["signed char", "unsigned char", "short", "int", "unsigned int", "long", "unsigned long"]


def integer(dice, depth):
    """Nothing in it is undefined in C, apart from overflow, which both let wrap around."""
    if not depth:
        return dice.choice(INTEGERS)
    a, b, c = (integer(dice, dice.randrange(depth)) for _ in range(3))
    return dice.choice(
        [
            *(f"({a} {sign} {b})" for sign in dice.sample(["+", "-", "*", "&", "|", "^"], 3)),
            f"({a} {dice.choice(['<', '<=', '>', '>=', '==', '!=', '&&', '||'])} {b})",
            f"({a} {dice.choice('/%')} (({b} & 255) + 1))",
            f"(({a} + 0u) {dice.choice(['<<', '>>'])} ({b} & 15))",
            f"({dice.choice('-~!')}{a})",
            f"(({dice.choice(TYPES)}){a})",
            f"({a} ? (long){b} : (long){c})",
            f"table[{a} & 7]",
            f"(&nodes[{a} & 3])->next->small",
            f"((long)(d * (short){a}))",
        ]
    )


def gdb(program, workdir, commands):
    script = workdir / "commands.gdb"
    script.write_text("\n".join(commands) + "\n")
    done = run(["gdb", "-nx", "-batch", "-x", script, program])
    assert done.status == 0, done.stderr
    return done.stdout.decode()


@pytest.mark.parametrize("seed", [1, 2])
def test_random_expressions(ctrace, build, workdir, seed):
    dice, program = random.Random(seed), build(SOURCE)
    expressions = [f"{integer(dice, 4)} + 0" for _ in range(60)]
    prints = [f"print {expression}" for expression in expressions]
    at = place(SOURCE, "looks")
    output = gdb(program, workdir, [f"break {at}", "run", *[*prints, "continue"] * 3])
    wanted = re.findall(r"^\$\d+ = (-?\d+)$", output, re.M)
    assert len(wanted) == 3 * len(expressions)

    ctrace.record("--compress", program)
    for number, expression in enumerate(expressions):
        ours = [row["value"] for row in rows(ctrace, "print", expression, "--at", at)]
        assert ours[:3] == wanted[number :: len(expressions)], expression


@pytest.mark.parametrize("name", ["table[1]", "table[6]", "nodes[0].large", "nodes[3].small"])
def test_why_names_the_last_hit_of_a_watchpoint(ctrace, build, workdir, name):
    program = build(SOURCE)
    # A hardware watchpoint stops behind the store, so its line is that of the byte before.
    commands = ["break main", "run", f"watch -l {name}", "commands", "silent"]
    commands += ["info line *$pc - 1", f"print {name}", "continue", "end", "continue"]
    hits = re.findall(r"^Line (\d+) of .*\n\$\d+ = (\d+)$", gdb(program, workdir, commands), re.M)
    assert len(hits) > 2

    ctrace.record("--compress", program)
    at = ("--at", place(SOURCE, "ends"))
    last = rows(ctrace, "why", name, *at)[0]
    assert (str(last["line"]), last["value"]) == hits[-1]
    assert printed(ctrace, name, *at)["value"] == hits[-1][1]
