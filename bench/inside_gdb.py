"""Loaded by gdb: stops at every line and reads every variable in scope, as ctrace does.

gdb gets every advantage. Loading symbols and setting breakpoints are not timed, the variables of
an address are looked up once, and the text of the values is thrown away, not written.
"""

import contextlib
import functools
import json
import time
from collections.abc import Iterator

import gdb

SETTINGS = [
    "breakpoint always-inserted on",
    "debug-file-directory",
    "debuginfod enabled off",
    "print symbol off",
    "suppress-cli-notifications on",
    "trust-readonly-sections on",
]
FOLLOWED = (gdb.TYPE_CODE_STRUCT, gdb.TYPE_CODE_PTR)


@functools.cache
def variables_at(address: int) -> list[gdb.Symbol]:
    found: list[gdb.Symbol] = []
    block = gdb.block_for_pc(address)
    while block and not block.is_static:
        found.extend(symbol for symbol in block if symbol.is_argument or symbol.is_variable)
        block = block.superblock
    return found


def targets(value: gdb.Value) -> Iterator[gdb.Value]:
    """What lies one pointer away. Strings need no help: gdb prints them with their pointer."""
    shape = value.type.strip_typedefs()
    if shape.code == gdb.TYPE_CODE_PTR:
        if int(value) and shape.target().strip_typedefs().code in FOLLOWED:
            yield value.dereference()
    elif shape.code == gdb.TYPE_CODE_STRUCT:
        for member in shape.fields():
            yield from targets(value[member])


def read_variables(frame: gdb.Frame) -> None:
    for symbol in variables_at(frame.pc()):
        with contextlib.suppress(gdb.error):  # a wild pointer
            value = symbol.value(frame)
            str(value)
            for target in targets(value):
                str(target)


class Meter:
    """Counts lines, from the first one until the time is up."""

    def __init__(self, seconds: float) -> None:
        self.allowed = seconds
        self.lines = 0
        self.latest_line = 0
        self.first = self.last = 0.0

    def reach(self, line: int) -> bool:
        """Returns whether the time is up. A line of several breakpoints counts once."""
        if line != self.latest_line:
            self.latest_line = line
            self.first = self.first or time.perf_counter()
            read_variables(gdb.newest_frame())
            self.lines += 1
            self.last = time.perf_counter()
        return self.last - self.first > self.allowed


class LineBreakpoint(gdb.Breakpoint):
    def __init__(self, address: int, line: int, meter: Meter) -> None:
        super().__init__(f"*{address}", internal=True)
        self.line, self.meter = line, meter

    def stop(self) -> bool:
        return self.meter.reach(self.line)


def is_past_entry(address: int) -> bool:
    block = gdb.block_for_pc(address)
    return bool(block) and not (block.function and block.start == address)


def break_on_lines(source: str, meter: Meter) -> None:
    _, places = gdb.decode_line(f"{source}:1")
    rows = {row.pc: row.line for row in places[0].symtab.linetable() if row.line}
    for address in filter(is_past_entry, rows):
        LineBreakpoint(address, rows[address], meter)
    gdb.execute("continue", to_string=True)


def step_through_lines(meter: Meter) -> None:
    while gdb.selected_inferior().pid:
        place = gdb.newest_frame().find_sal()
        if not place.symtab or meter.reach(place.line):
            return
        gdb.execute("step", to_string=True)


def measure(method: str, source: str, seconds: float, result_path: str) -> None:
    for setting in SETTINGS:
        gdb.execute(f"set {setting}")
    gdb.execute("start", to_string=True)
    meter = Meter(seconds)
    if method == "break":
        break_on_lines(source, meter)
    else:
        step_through_lines(meter)
    with open(result_path, "w") as result:
        json.dump(meter.lines / (meter.last - meter.first), result)
