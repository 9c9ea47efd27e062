"""Writes the first inputs of each fuzz target, and the words that it should try.

usage: seeds.py BUILD_FOLDER OUTPUT_FOLDER
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

HERE = Path(__file__).resolve().parent
SAMPLE = HERE / "sample" / "values.c"
READER_USES = 6  # see trace_reader.c

# The size of the variable less one, then its location.
EXPRESSIONS = [
    "03 91 6c",  # in the frame
    "07 55",  # in a register
    "0f 61 93 08 93 04 73 7f 9f 93 04",  # in pieces, one of them missing
    "01 50 9d 03 01 9e 02 34 12 9d 0d 00",  # in pieces of bits
    "07 70 00 06 23 08 94 04 31 24 35 1b 1f 9f",  # computed
    "03 33 31 1c 12 28 fa ff 37 16 14 17 2f 00 00 9f",  # by a loop
    "07 a3 01 55 23 01 9f",  # from an entry value
    "07 0e 10 00 00 00 00 00 00 00 9b",  # thread-local
    "07 03 00 10 00 00 00 00 00 00",  # static
    "07 a0 30 00 00 00 04",  # an implicit pointer
]
# These name a type by its offset in the unit, which is found by trying.
TYPED_EXPRESSIONS = [
    "07 a5 11 {0} 70 00 a8 {0} 1e a8 00 9f",
    "0f a4 {0} 04 00 00 c0 3f a9 {0} 19 9f",
]

PATHS = ["total", "a[1]", "rows[1][1]", "p->next->v", "*p", "(*p).next", "s.u.tag[0]", "s.name[1]"]
PATHS += ["words[0][0]", "text", "v[0]", "m[0]", "b.id", "d.extra", "**rows", "last", "s.high"]
PATHS += ["(char)total / -1", 'text == "a"', "&a[2] - a", "p ? p->v << 31 : sizeof(s)", "v.size"]


def line_tables() -> Iterator[bytes]:
    with tempfile.TemporaryDirectory() as folder:
        for compiler in (
            "gcc -O2 -gdwarf-5",
            "gcc -gdwarf-2",
            "clang -gdwarf-4",
            "clang -gdwarf-5 -gdwarf64",
        ):
            subprocess.run([*compiler.split(), "-c", SAMPLE, "-o", "o"], cwd=folder, check=True)
            dump = ["objcopy", "--dump-section", ".debug_line=lines", "o"]
            subprocess.run(dump, cwd=folder, check=True)
            yield Path(folder, "lines").read_bytes()


def expressions() -> Iterator[bytes]:
    yield from map(bytes.fromhex, EXPRESSIONS)
    for offset in range(256):
        leb128 = f"{offset & 0x7F | 0x80:02x} {offset >> 7:02x}"
        yield from (bytes.fromhex(text.format(leb128)) for text in TYPED_EXPRESSIONS)


def value(kind: str, type_id: int = 0, **parts: object) -> dict[str, object]:
    return {"kind": kind, **parts, "type_id": type_id}


def step(line: int, **more: object) -> object:
    place: dict[str, object] = {"path_id": 0, "line": line}
    return {"Step": place | more}


def variable(content: object, name: int = 0) -> dict[str, object]:
    return {"variable_id": name, "value": content, "at": 4096 + 64 * name}


def type_event(kind: int, name: str, /, **info: object) -> object:
    return {"Type": {"kind": kind, "lang_type": name, "specific_info": info or {"kind": "None"}}}


def event_lists() -> Iterator[list[object]]:
    one, two, nothing = value("Int", i=1), value("Int", i=-2), value("None", 1)
    pair = value("Struct", 2, field_values=[one, two])
    pointer = value("Reference", 3, dereferenced=pair, address=4096, mutable=True, block=4096)
    leave = {"Return": {"return_value": nothing}}
    for first, second in [
        (one, value("BigInt", b="AQID", negative=True)),
        (value("Float", f=1.5), value("Float", f="inf")),
        (value("String", text="a\u00e9\n", cut="text"), value("Char", c="x")),
        (value("Bool", b=True), value("Error", msg="<unset>", garbage=one)),
        (value("Sequence", elements=[one, value("Raw", r="... 3 more")], is_slice=False), pair),
        (value("Tuple", elements=[one]), value("Variant", discriminator="Some", contents=pair)),
        (pair, pointer),
    ]:
        yield [
            *(step(1), {"Value": variable(first)}, step(2), {"Value": variable(second)}),
            {"Call": {"function_id": 1, "args": [variable(pointer, 1)]}},
            *(step(5), {"Value": variable(second, 1)}, {"Return": {"return_value": first}}),
            *(step(2, repeated=True), {"Value": variable(first)}, leave),
        ]
    yield [
        *(step(1, order=1), {"Asm": ["nop"]}, step(2, order=4)),
        {"Event": {"kind": 0, "metadata": "stdout", "content": "hi\n", "omitted": 2}},
        {"Function": {"path_id": 0, "line": 1, "name": "<thread 2>"}},
        {"Call": {"function_id": 2, "args": []}},
        {"Call": {"function_id": 1, "args": []}},
        *(step(5, order=2), {"Value": variable(one)}, step(6, order=3)),
        {"Return": {"return_value": nothing, "abandoned": True}},
        *(leave, {"Event": {"kind": 11, "metadata": "", "content": "SIGSEGV"}}),
    ]
    yield [
        *(step(1), {"CellValue": {"place": 1, "value": one}}),
        {
            "CompoundValue": {
                "place": 2,
                "value": value("Sequence", elements=[value("Cell", place=1)]),
            }
        },
        {"VariableCell": {"variable_id": 0, "place": 2}},
        *(step(2), {"AssignCell": {"place": 1, "new_value": two}}),
        {"AssignCompoundItem": {"place": 2, "index": 0, "item_place": 1}},
        *({"ThreadSwitch": 7}, step(3), "DropLastStep", {"ThreadExit": 7}),
        *({"DropVariables": [0]}, step(4)),
    ]


def traces() -> Iterator[bytes]:
    fields = [{"name": "x", "type_id": 0, "offset": 0}, {"name": "y", "type_id": 0, "offset": 4}]
    head = [
        {"Path": "/a.c"},
        {"Function": {"path_id": 0, "line": 1, "name": "<toplevel>"}},
        {"Function": {"path_id": 0, "line": 4, "name": "f"}},
        *(type_event(7, "int"), type_event(30, "None")),
        type_event(6, "struct s", kind="Struct", fields=fields),
        type_event(14, "struct s *", kind="Pointer", dereference_type_id=2),
        *({"VariableName": "a"}, {"VariableName": "p"}),
        {"Call": {"function_id": 0, "args": []}},
    ]
    facts = {"version": 1, "pid": 1, "options": {"depth": 2}, "ending": {"kind": "exit"}}
    metadata = {"workdir": "/", "program": "/a.c", "args": ["x"], "ctrace": facts}
    for events in event_lists():
        lines = (json.dumps(event, separators=(",", ":")) for event in head + events)
        files = ["[\n" + ",\n".join(lines) + "\n]\n", json.dumps(metadata), '["/a.c"]']
        for padding in range(READER_USES):
            yield b"\xff".join(text.encode() for text in files) + b" " * padding


def write_seeds(folder: Path, seeds: Iterable[bytes]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / f"seed-{number}").write_bytes(seed)


def write_words(file: Path, pattern: str, sources: Iterable[Path]) -> None:
    words = {word for source in sources for word in re.findall(pattern, source.read_text())}
    file.write_text("".join(json.dumps(word) + "\n" for word in sorted(words)))


def main(build: Path, output: Path) -> None:
    write_seeds(output / "line_table", line_tables())
    write_seeds(output / "expression", expressions())
    write_seeds(output / "history", (path.encode() for path in PATHS))
    write_seeds(output / "trace_reader", traces())
    for target, program in (("ring_records", "ring_seeds"), ("log_reader", "log_seeds")):
        write_seeds(output / target, [])
        subprocess.run([build / "tests/fuzz" / program, output / target], check=True)
    write_words(output / "history.dict", r"\w+|->|\[0\]", SAMPLE.parent.iterdir())
    write_words(output / "trace_reader.dict", r'"\w+"', (HERE.parents[1] / "reader").glob("*.c"))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
