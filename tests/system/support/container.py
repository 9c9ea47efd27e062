"""Decodes trace.ct and trace.bin by docs/internals/trace-folder.md, to compare with trace.json."""

import base64
import io
import itertools
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cbor2
import zstandard

from support.trace import WRITE, Json, Trace

BLOCK, SLOTS, DIRECT, USUAL_LINES = 4096, 511, 1 << 63, 100_000
LINE_COUNTS, STDERR, FLOAT_TYPE = 1 << 14, 14, 8
STREAMS = {"steps": 4096, "values": 256, "calls": 256, "events": 64}
UUID_7 = r"[0-9a-f]{8}-[0-9a-f]{4}-7[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}"
OWN_FIELDS = {"cut", "block", "fresh", "garbage", "offset"}


class Record(io.BytesIO):
    def number(self) -> int:
        number = 0
        for shift in itertools.count(0, 7):
            (byte,) = self.read(1)
            number |= (byte & 127) << shift
            if byte < 128:
                break
        assert byte or not shift, "a number is not in its shortest form"
        return number

    def signed(self) -> int:
        number = self.number()
        return ~(number >> 1) if number & 1 else number >> 1

    def blob(self) -> bytes:
        size = self.number()
        assert len(data := self.read(size)) == size
        return data

    def text(self) -> str:
        return self.blob().decode()

    def pairs(self) -> list[tuple[int, bytes]]:
        return [(self.number(), self.blob()) for _ in range(self.number())]

    def is_read(self) -> bool:
        return self.tell() == len(self.getbuffer())


def inflate(frame: bytes) -> bytes:
    assert not zstandard.get_frame_parameters(frame).has_checksum
    data: bytes = zstandard.ZstdDecompressor().decompress(frame, allow_extra_data=False)
    return data


def numbers(data: bytes) -> list[int]:
    return [number for (number,) in struct.iter_unpack("<Q", data)]


def members_of(data: bytes) -> dict[str, bytes]:
    assert data[:16].hex() == "c0de72ace2050000001000001f000000"
    unused = {number: data[at : at + BLOCK] for number, at in enumerate(range(0, len(data), BLOCK))}
    assert len(unused.pop(0)) == BLOCK and len(data) % BLOCK == 0

    def listed(block: int) -> list[int]:
        return [number for number in numbers(unused.pop(block)) if number]

    members = {}
    for size, locator, code in struct.iter_unpack("<QQQ", data[16 : 16 + 24 * 31]):
        digits = (" 0123456789abcdefghijklmnopqrstuvwxyz."[code // 40**i % 40] for i in range(12))
        blocks = listed(locator) if size > BLOCK else [locator - DIRECT] if size else []
        if len(blocks) > SLOTS:
            blocks += [block for further in listed(blocks.pop()) for block in listed(further)]
        content = b"".join(unused.pop(block) for block in blocks)
        assert len(blocks) == -(-size // BLOCK) and not any(content[size:])
        if code:
            members["".join(digits).strip()] = content[:size]
    assert not unused and len(members) == 17
    return members


class Container:
    def __init__(self, folder: Path) -> None:
        self.members = members_of((folder / "trace.ct").read_bytes())
        meta = Record(self.members["meta.dat"])
        signature, version, self.flags, rest = struct.unpack("<4sHHI", meta.read(12))
        assert (signature, version, self.flags & ~LINE_COUNTS, rest) == (b"CTMD", 7, 0x1F00, 0)
        self.id = meta.text()
        self.run = [meta.text(), [meta.text() for _ in range(meta.number())], meta.text()]
        assert re.fullmatch(UUID_7, self.id) and meta.text() == "ctrace" and meta.is_read()
        self.paths = [
            (row.text(), row.number())
            if self.flags & LINE_COUNTS
            else (row.read().decode(), USUAL_LINES)
            for row in self.table("paths")
        ]

    def place(self, address: int) -> tuple[str, int]:
        for path, lines in self.paths:
            if address < lines:
                return path, address + 1
            address -= lines
        raise AssertionError("an address lies behind the last path")

    def table(self, name: str) -> Iterator[Record]:
        data, offsets = self.members[f"{name}.dat"], numbers(self.members[f"{name}.off"])
        assert (offsets[0], offsets[-1]) == (0, len(data))
        for start, end in itertools.pairwise(offsets):
            yield (row := Record(data[start:end]))
            assert row.is_read()

    def stream(self, name: str) -> Iterator[Record]:
        """For steps, the whole frame comes once for each of them."""
        data, index = self.members[f"{name}.dat"], self.members[f"{name}.idx"]
        assert index[:4] == struct.pack("<I", STREAMS[name])
        for start, end in itertools.pairwise([*numbers(index[4:]), len(data)]):
            frame, count = Record(inflate(data[start:end])), 0
            while not frame.is_read():
                yield (record := frame if name == "steps" else Record(frame.blob()))
                assert record is frame or record.is_read()
                count += 1
            assert count == STREAMS[name] or (end == len(data) and 0 < count < STREAMS[name])

    def steps(self) -> Iterator[tuple[str, int]]:
        address = 0
        for frame in self.stream("steps"):
            tags = (0, 1) if frame.tell() else (0,)
            assert (tag := frame.read(1)[0]) in tags
            address = address + frame.signed() if tag else frame.number()
            yield self.place(address)


def plain(item: Any, trace: Trace) -> Any:
    """A value or a type's details as the container should have them."""
    if isinstance(item, list):
        return [plain(each, trace) for each in item]
    if not isinstance(item, dict):
        return item
    kept = {key: plain(part, trace) for key, part in item.items() if key not in OWN_FIELDS}
    if kept.get("kind") == "BigInt":
        kept["b"] = base64.b64decode(kept["b"])
    if kept.get("kind") in ("Float", "Raw"):
        declared, text = trace.type_of(kept), kept.get("f", kept.get("r"))
        if declared["kind"] == FLOAT_TYPE and declared["size"] <= 8 and text != "...":
            return {"kind": "Float", "f": float(text), "type_id": kept["type_id"]}
    return kept


def assert_item(data: bytes, item: Json, trace: Trace) -> None:
    """As text, so that the order of keys counts, True is not 1, and NaN equals NaN."""
    record = Record(data)
    assert repr(cbor2.load(record)) == repr(plain(item, trace))
    assert record.is_read()


def assert_definitions(container: Container, trace: Trace) -> None:
    assert container.run == [trace.metadata[key] for key in ("program", "args", "workdir")]
    assert [path for path, _ in container.paths] == trace.paths
    assert [row.read().decode() for row in container.table("varnames")] == trace.names
    functions = [(*container.place(row.number()), row.text()) for row in container.table("funcs")]
    assert functions == [(trace.paths[f["path_id"]], f["line"], f["name"]) for f in trace.functions]
    for row, declared in zip(container.table("types"), trace.types, strict=True):
        assert (row.read(1)[0], row.text()) == (declared["kind"], declared["lang_type"])
        assert_item(row.read(), declared["specific_info"], trace)


class Comparison:
    def __init__(self, container: Container, trace: Trace) -> None:
        self.container, self.trace = container, trace
        self.agreed: dict[bytes, Json] = {}  # most values come again, and need no new look

    def pairs(self, found: list[tuple[int, bytes]], variables: dict[str, Json]) -> None:
        assert [self.trace.names[name] for name, _ in found] == list(variables)
        for (_, data), variable in zip(found, variables.values(), strict=True):
            if self.agreed.get(data) != variable["value"]:
                assert_item(data, variable["value"], self.trace)
                self.agreed[data] = variable["value"]

    def steps(self) -> None:
        assert list(self.container.steps()) == [(step.path, step.line) for step in self.trace.steps]
        for record, step in zip(self.container.stream("values"), self.trace.steps, strict=True):
            variables = (step.call.arguments if step.is_entry else {}) | step.variables
            assert record.read(1) == (b"\0" if variables else b"")
            self.pairs(record.pairs() if variables else [], variables)

    def calls(self) -> None:
        keys = {call: key for key, call in enumerate(self.trace.calls)}
        steps: list[list[int]] = [[] for _ in keys]
        children: list[list[int]] = [[] for _ in keys]
        for number, step in enumerate(self.trace.steps):
            steps[keys[step.call]].append(number)
        for call, key in reversed(keys.items()):
            if call.caller:
                children[keys[call.caller]].append(key)
                steps[keys[call.caller]] += min(steps[key]), max(steps[key])
        depths = {-1: -1}
        for record, (call, key) in zip(self.container.stream("calls"), keys.items(), strict=True):
            parent = keys[call.caller] if call.caller else -1
            depths[key] = depths[parent] + 1
            assert self.trace.functions[record.number()]["name"] == call.function
            found = record.signed(), record.number(), record.number(), record.number()
            assert found == (parent, min(steps[key]), max(steps[key]), depths[key])
            self.pairs(record.pairs(), call.arguments)
            if call.ending and call.ending["return_value"]["type_id"]:
                assert_item(record.blob(), call.ending["return_value"], self.trace)
            else:
                assert record.blob() == b"\xff"
            assert record.blob() == b""
            assert [record.number() for _ in range(record.number())] == children[key][::-1]

    def events(self) -> None:
        wanted = [
            (STDERR if (e["kind"], e["metadata"]) == (WRITE, "stderr") else e["kind"], number)
            + (e["metadata"], e["content"])
            for number, step in enumerate(self.trace.steps)
            for e in step.events
        ]
        records = self.container.stream("events")
        assert [(r.read(1)[0], r.number(), r.text(), r.text()) for r in records] == wanted


def assert_container_agrees(folder: Path, trace: Trace) -> Container:
    """With `trace`, which is read from the JSON in `folder`; and so do those of its children."""
    container = Container(folder)
    assert_definitions(container, trace)
    comparison = Comparison(container, trace)
    comparison.steps()
    comparison.calls()
    comparison.events()
    for name, child in trace.children.items():
        assert assert_container_agrees(folder / "children" / name, child).id != container.id
    return container


def binary_frames(path: Path) -> list[bytes]:
    data = path.read_bytes()
    count, flags, magic = struct.unpack("<IBI", data[-9:])
    assert (data[:8].hex(), flags, magic) == ("c0de72ace2010000", 0, 0x8F92EAB1)
    source, table = Record(data[8 : -8 * count - 17]), data[-8 * count - 17 : -9]
    head, *entries = struct.iter_unpack("<II", table)
    frames = [inflate(source.read(packed_size)) for packed_size, _ in entries]
    assert head == (0x184D2A5E, 8 * count + 9) and source.is_read()
    assert [len(frame) for frame in frames] == [size for _, size in entries]
    return frames


def binary_events(path: Path) -> list[Json]:
    items, events = Record(b"".join(binary_frames(path))), []
    while not items.is_read():
        events.append(cbor2.load(items))
    return events
