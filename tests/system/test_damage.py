"""Damaged debug information: a sample of what scripts/check-damage does, and chosen falsehoods."""

import struct

import pytest

from support.ctrace import ENGINES, assert_mentions
from support.damage import GOOD, judge, make_case
from support.elf import parts_of
from support.places import PROGRAMS
from support.processes import run

NOPS = b"\x90" * 8
SAMPLED_BUILDS = [("gcc", "-O2"), ("clang", "-O0"), ("clang", "-O2", "-xc++")]


@pytest.mark.parametrize("first", range(0, 60, 20))
def test_random_damage_does_no_harm(build, workdir, first):
    recorded = 0
    for number in range(first, first + 20):
        case = make_case(number, build, SAMPLED_BUILDS)
        verdict, said = judge(case, workdir)
        assert verdict in GOOD, f"{case}\n{said}"
        recorded += verdict.startswith("recorded")
    assert recorded >= 10, "the damage leaves too little to record"


class PatchedProgram:
    """A copy of a program, to be changed and then recorded."""

    def __init__(self, ctrace, program):
        self.ctrace, self.program = ctrace, program
        self.image = bytearray(program.read_bytes())
        self.parts = parts_of(self.image)
        rows = (line.split() for line in run(["nm", "-S", program]).stdout.decode().splitlines())
        self.symbols = {row[-1]: [int(n, 16) for n in row[:-2]] for row in rows}

    def replace(self, section, old, new):
        part = self.parts[section]
        span = slice(part.offset, part.offset + part.size)
        assert old in self.image[span]
        self.image[span] = self.image[span].replace(old, new)

    def move_function(self, name, start, size):
        self.replace(".debug_info", words(*self.symbols[name]), words(start, size))

    def move_lines(self, name, start):
        self.replace(".debug_line", words(self.symbols[name][0]), words(start))

    def immediate(self):
        text = self.parts[".text"]
        offset = text.offset - text.address
        return self.image.index(NOPS, self.symbols["constant"][0] + offset) - offset

    def record(self, *words):
        """Fails unless the program runs as it does alone."""
        damaged = self.ctrace.workdir / "damaged"
        damaged.write_bytes(self.image)
        damaged.chmod(0o700)
        done = self.ctrace.record(*words, damaged)
        alone = run([self.program])
        assert (done.status, done.stdout) == (alone.status, alone.stdout), done.stderr
        assert self.ctrace.run("check").status == 0
        return done


def words(*numbers):
    return struct.pack(f"<{len(numbers)}Q", *numbers)


@pytest.fixture
def patched(ctrace, build):
    return PatchedProgram(ctrace, build(PROGRAMS / "misdescribed.c", "-ffunction-sections"))


@pytest.mark.parametrize("engine", ENGINES)
def test_lines_in_the_middle_of_an_instruction(patched, engine):
    patched.move_lines("constant", patched.symbols["constant"][0] + 3)
    done = patched.record("--engine", engine)
    assert_mentions(done.stderr, "constant is not recorded", "line table")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("place", ["instruction", "data"])
def test_a_function_and_its_lines_agree_on_a_place_that_is_no_code(patched, engine, place):
    if place == "data":
        name, start = "decoy", patched.symbols["data"][0]
    else:
        name, start = "constant", patched.immediate()
    patched.move_function(name, start, len(NOPS))
    patched.move_lines(name, start)
    assert_mentions(patched.record("--engine", engine).stderr, "does not fit its code", name)


@pytest.mark.parametrize("change", [-2, -1, 1, 20])
def test_a_function_that_ends_elsewhere(patched, change):
    start, size = patched.symbols["constant"]
    patched.move_function("constant", start, size + change)
    assert_mentions(patched.record().stderr, "does not fit its code", "constant")


def test_an_entry_in_the_middle_of_an_instruction(ctrace, build):
    patched = PatchedProgram(ctrace, build(PROGRAMS / "misdescribed.c", "-O2"))
    column, entry_pc, one_byte = 0x39, 0x52, 0x0B
    patched.replace(".debug_abbrev", bytes([column, one_byte]), bytes([entry_pc, one_byte]))
    assert_mentions(patched.record().stderr, "does not fit its code", "split")


def test_a_symbol_of_the_allocator_that_is_wrong(ctrace, build):
    patched = PatchedProgram(ctrace, build(PROGRAMS / "misdescribed.c", "-static"))
    patched.replace(
        ".symtab", words(*patched.symbols["malloc"]), words(patched.symbols["data"][0], 64)
    )
    assert "constant" in [call.function for call in patched.record().trace.calls]


@pytest.mark.parametrize("table", [".symtab", ".eh_frame"])
def test_one_table_that_confirms_a_function_is_enough(patched, table):
    part = patched.parts[table]
    patched.image[part.offset : part.offset + part.size] = bytes(part.size)
    done = patched.record()
    assert "does not fit" not in done.stderr
    assert "constant" in [call.function for call in done.trace.calls]


@pytest.mark.parametrize(
    "rules",
    [
        "0x0f, 3, 0x2f, 0xfd, 0xff",  # the frame is found by an endless loop
        "0x0f, 13, 0x0e, 0, 0, 0, 0, 0, 0, 0, 0x80, 0x09, 0xff, 0x1b, 0x96",  # INT64_MIN / -1
        "0x0b, 0x0b",  # states that were never remembered
        "0x0f, 0xff, 0xff, 0xff, 0x7f",  # an expression that is longer than the file
    ],
)
def test_a_crash_in_a_function_with_hostile_unwind_rules(ctrace, build, workdir, rules):
    source = workdir / "hostile.c"
    source.write_text(
        f'void fall(int *p) {{\n__asm__(".cfi_escape {rules}");\n*p = 1;\n}}\n'
        "int main(void) { fall(0); }\n"
    )
    done = ctrace.record(build(source))
    assert_mentions(done.stderr, "killed by SIGSEGV", "fall at", " steps, ")
    assert ctrace.run("check").status == 0
