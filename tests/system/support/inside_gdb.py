"""Loaded by gdb: logs the integer variables at each visit to some lines."""

import json

import gdb


def integers_in_scope(frame: gdb.Frame, line: int) -> dict[str, int]:
    found: dict[str, int] = {}
    block = frame.block()
    while not block.is_static:
        for symbol in block:
            is_declared = symbol.is_argument or (symbol.is_variable and 0 < symbol.line < line)
            if is_declared and symbol.type.strip_typedefs().code == gdb.TYPE_CODE_INT:
                found.setdefault(symbol.name, int(symbol.value(frame)))
        block = block.superblock
    return found


class LoggingBreakpoint(gdb.Breakpoint):
    def __init__(self, source: str, line: int, log: list[object]) -> None:
        super().__init__(source=source, line=line, internal=True)
        self.line, self.log = line, log

    def stop(self) -> bool:
        self.log.append((self.line, integers_in_scope(gdb.newest_frame(), self.line)))
        return False


def log_visits(source: str, lines: list[int], log_path: str) -> None:
    for setting in ("breakpoint always-inserted on", "debug-file-directory"):
        gdb.execute(f"set {setting}")
    log: list[object] = []
    for line in lines:
        LoggingBreakpoint(source, line, log)
    gdb.execute("run")
    with open(log_path, "w") as file:
        json.dump(log, file)
