"""The chunks of a run.ctrace, by docs/internals/log-format.md alone."""

import struct
from pathlib import Path
from typing import NamedTuple

from support.processes import run

HEADER = struct.Struct("<IIIIQQ")
START_SIZE, TRAILER_SIZE = 16, 16
STEPS, INDEX = 3, 7


class Chunk(NamedTuple):
    offset: int
    kind: int
    first_step: int
    step_count: int
    frame: bytes


def chunks_of(log: Path) -> list[Chunk]:
    data, offset, found = log.read_bytes(), START_SIZE, []
    while offset < len(data) - TRAILER_SIZE:
        _, kind, packed_size, _, first_step, step_count = HEADER.unpack_from(data, offset)
        start = offset + HEADER.size
        found.append(Chunk(offset, kind, first_step, step_count, data[start : start + packed_size]))
        offset = start + packed_size
    return found


def unpacked(log: Path) -> bytes:
    done = run(["zstd", "-dc"], stdin=b"".join(chunk.frame for chunk in chunks_of(log)))
    assert done.status == 0, done.stderr
    return done.stdout
