"""`export codetracer --binary`, and reading its trace.bin."""

import json
import shutil
import struct

import cbor2
import pytest
import zstandard

from support.container import binary_events, binary_frames
from support.ctrace import assert_mentions, assert_refused
from support.exporting import SAMPLE
from support.places import PROGRAMS, TESTPROGS

SOURCES = ["values/floats.c", "values/int128.c", "threads/crash_in_main.c", "children/fork.c"]


def exported(ctrace, name, *options):
    done = ctrace.run("export", "codetracer", *options, "-o", name)
    assert done.status == 0, done.stderr
    return ctrace.workdir / name


def assert_same_as_json(ctrace):
    text, binary = exported(ctrace, "text", "--float", "string"), exported(ctrace, "b", "--binary")
    paths = list(text.rglob("trace.json"))
    assert len(paths) == len(list(ctrace.folder.rglob("run.ctrace"))) > 0
    for path in paths:
        twin = binary / path.parent.relative_to(text)
        assert repr(binary_events(twin / "trace.bin")) == repr(json.loads(path.read_text()))
        names = {entry.name for entry in twin.iterdir()} - {"children"}
        assert names == {"trace.bin", "trace_metadata.json", "trace_paths.json", "files"}
    assert ctrace.run("check", binary).status == 0
    shown = ctrace.run("show", "--json", text).stdout
    assert shown and ctrace.run("show", "--json", binary).stdout == shown
    return binary


def with_frames(*frames):
    packed = [zstandard.compress(frame) for frame in frames]
    sizes = b"".join(
        struct.pack("<II", len(p), len(f)) for p, f in zip(packed, frames, strict=True)
    )
    table = struct.pack("<II", 0x184D2A5E, len(sizes) + 9) + sizes
    footer = struct.pack("<IBI", len(frames), 0, 0x8F92EAB1)
    return bytes.fromhex("c0de72ace2010000") + b"".join(packed) + table + footer


@pytest.fixture
def events(ctrace, build):
    ctrace.record(build(SAMPLE))
    return exported(ctrace, "b", "--binary") / "trace.bin"


@pytest.mark.parametrize(
    "source",
    [*(TESTPROGS / name for name in SOURCES), PROGRAMS / "binary_text.c"],
    ids=lambda path: path.stem,
)
def test_it_has_the_events_of_the_json(ctrace, build, source):
    ctrace.record("--asm", build(source))
    assert_same_as_json(ctrace)


def test_several_frames(ctrace, count):
    ctrace.record(count, "4000")
    assert len(binary_frames(assert_same_as_json(ctrace) / "trace.bin")) > 1


def test_the_next_export_takes_its_folder(ctrace, events):
    exported(ctrace, "b")
    assert not events.exists() and (ctrace.workdir / "b.old/trace.bin").exists()


def test_options_that_do_not_go_with_it(ctrace, events):
    assert_refused(ctrace.run("export", "html", "--binary"), 2, "--binary is for codetracer")
    done = ctrace.run("export", "codetracer", "--binary", "--float", "raw", "-o", "raw")
    assert_mentions(done.stderr, "--float concerns only trace.json")
    assert (ctrace.workdir / "raw/trace.bin").read_bytes() == events.read_bytes()


def test_an_event_may_lie_across_frames(ctrace, events):
    (items,) = binary_frames(events)
    events.write_bytes(with_frames(*(items[at : at + 7] for at in range(0, len(items), 7))))
    assert ctrace.run("check", "b").status == 0


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data, items: b"", "version 1"),
        (lambda data, items: data[:5] + b"\0" + data[6:], "version 1"),
        (lambda data, items: data[:-1], "cut off"),
        (lambda data, items: data[:-9] + b"\xff" + data[-8:], "seek table"),
        (lambda data, items: data[:8] + bytes(9) + data[17:], "frame is damaged"),
        (lambda data, items: data[:-25] + b"more" + data[-25:], "lacks this frame"),
        (lambda data, items: with_frames(items[:-1]), "cut off"),
        (lambda data, items: with_frames(items + b"\x7b" + b"\xff" * 8), "cut off"),
        (lambda data, items: with_frames(items + b"\xff"), "CBOR"),
        (lambda data, items: with_frames(items + b"\x81" * 600), "CBOR"),
        (lambda data, items: with_frames(items + cbor2.dumps({"ThreadStart": 1})), "ThreadStart"),
    ],
)
def test_damage_is_a_fault_that_no_repair_touches(ctrace, events, damage, cause):
    damaged = damage(events.read_bytes(), *binary_frames(events))
    events.write_bytes(damaged)
    done = ctrace.run("check", "--repair", "b")
    assert (done.status, events.read_bytes()) == (1, damaged)
    assert_mentions(done.stdout.decode(), "trace.bin", cause)


def test_it_may_not_lie_beside_the_json(ctrace, events):
    shutil.copy(events, ctrace.folder)
    done = ctrace.run("check")
    assert done.status == 1
    assert_mentions(done.stdout.decode(), "trace.bin", "delete one")
