"""A variable that an optimiser has removed is computed from others. It is right, or missing."""

import random

import pytest

from support.building import COMPILERS
from support.values import text_of

TYPES = ["signed char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long"]
TYPES += ["int", "int", "unsigned long"]
NUMBERS = [1, 2, 3, 7, 100, 200, 40_000, 70_000, 2**31 - 5, 3 * 10**9, 2**40 + 3]
OPERATORS = ["+", "-", "*", "&", "|", "^", "<", ">=", "=="]
ARGUMENTS, VARIABLES, FUNCTIONS, CALLS = 5, 12, 10, 8
MISSING = "<optimized out>"


def expression(chance, depth):
    if not depth:
        return f"a{chance.randrange(ARGUMENTS)}"
    left, right = expression(chance, depth - 1), expression(chance, chance.randrange(depth))
    return chance.choice(
        [
            f"({left} {chance.choice(OPERATORS)} {right})",
            f"({left} {chance.choice('/%')} {chance.choice([2, 3, 10, 1000])})",
            f"({left} {chance.choice('/%')} ({right} & 63 | 2))",
            f"({left} {chance.choice(['>>', '>>', '<<'])} {chance.choice([1, 3, 9, 17, 31])})",
            f"({left} >> ({right} & 15))",
            f"({chance.choice(TYPES)}){left}",
            f"({left} < 0 ? -{left} : {left})",
            f"({left} > {right} ? {left} : {right})",
        ]
    )


def program(seed):
    chance, lines, calls = random.Random(seed), [], []
    for number in range(FUNCTIONS):
        arguments = ", ".join(f"{chance.choice(TYPES)} a{i}" for i in range(ARGUMENTS))
        kept = ", ".join(f'"r"(a{i})' for i in range(ARGUMENTS))
        lines += [f"__attribute__((noinline)) void f{number}({arguments})", "{"]
        for i in range(VARIABLES):
            lines.append(
                f"{chance.choice(TYPES)} v{i} = {expression(chance, chance.randint(1, 3))};"
            )
        lines += [f'__asm__ volatile("nop" :: {kept});', "}"]
        for _ in range(CALLS):
            given = (chance.choice([-1, 1]) * chance.choice(NUMBERS) for _ in range(ARGUMENTS))
            calls.append(f"f{number}({', '.join(f'{each}L * one' for each in given)});")
    return [*lines, "int main(int one, char **words)", "{", *calls, "}"]


def computed(trace, lines):
    return [
        {name: text_of(trace, step.value(name)) for name in step.variables}
        for step in trace.steps
        if lines[step.line - 1].startswith("__asm__")
    ]


def shown_and_right(build, ctrace, source, seed, *flags, compiler):
    """The computed values that a build with -O2 shows, each with what it is at -O0."""
    lines = program(seed)
    source.write_text("\n".join(lines) + "\n")
    programs = (
        build(source, level, "-fwrapv", *flags, compiler=compiler) for level in ("-O0", "-O2")
    )
    plain, optimised = (computed(ctrace.record(each).trace, lines) for each in programs)
    assert len(plain) == FUNCTIONS * CALLS
    return [
        (f"{name} of f{call // CALLS}", text, right[name])
        for call, (right, values) in enumerate(zip(plain, optimised, strict=True))
        for name, text in values.items()
        if text != MISSING and name.startswith("v")
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("compiler", COMPILERS)
def test_random_arithmetic(build, ctrace, workdir, compiler, seed):
    unfilled = "-ftrivial-auto-var-init=uninitialized"
    shown = shown_and_right(build, ctrace, workdir / "sums.c", seed, unfilled, compiler=compiler)
    assert [each for each in shown if each[1] != each[2]] == []
    assert len(shown) > 2 * FUNCTIONS * CALLS


def test_the_filling_of_a_new_variable_is_not_its_value(build, ctrace, workdir):
    filled = "-ftrivial-auto-var-init=pattern"
    shown = shown_and_right(build, ctrace, workdir / "sums.c", 0, filled, compiler="clang")
    assert [each for each in shown if each[1] != each[2]] == []
    assert shown
