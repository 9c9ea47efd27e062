"""A trace is untrusted: it may be respelt, cut off, damaged or hostile."""

import json

import pytest

from support.ctrace import assert_mentions

TROUBLE = 2


@pytest.fixture
def events(ctrace, greet):
    """Of a folder without a log, which would be read in its place."""
    folder = ctrace.record(greet).folder
    (folder / "run.ctrace").unlink()
    return folder / "trace.json"


def append(events, text):
    """Returns the offset of the new event."""
    start = events.read_bytes().removesuffix(b"\n]\n") + b",\n"
    events.write_bytes(start + text.encode() + b"\n]\n")
    return len(start)


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: "\ufeff" + text,
        lambda text: text.replace("\n", "\r\n"),
        lambda text: json.dumps(json.loads(text), indent=2, sort_keys=True),
        lambda text: json.dumps(json.loads(text), separators=(",", ":")),
    ],
    ids=["byte order mark", "CRLF", "indented and sorted", "one line"],
)
def test_spelling_changes_nothing(ctrace, events, respell):
    before = ctrace.run("show", "--json")
    events.write_bytes(respell(events.read_text()).encode())
    assert (before.status, ctrace.run("show", "--json")) == (0, before)
    assert ctrace.run("check").status == 0


def test_the_file_stands_for_its_folder(ctrace, events):
    assert ctrace.run("show", events).stdout == ctrace.run("show").stdout != b""


def test_a_cut_off_trace_is_read_as_far_as_it_goes(ctrace, events):
    events.write_bytes(events.read_bytes()[:-3000])
    done = ctrace.run("show")
    assert (done.status, len(done.messages), b"main" in done.stdout) == (0, 1, True)
    assert_mentions(done.stderr, "cut off", "--repair")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"Step":{"path_id":9,"line":1}}', "path_id 9 is not defined"),
        ('{"Step":{"path_id":0,"line":"1"}}', "must be a number"),
        ('{"Step":{"path_id":0}}', "missing"),
        ('{"Call":{"function_id":99,"args":[]}}', "function_id 99"),
        ('{"Value":{"variable_id":999,"value":{"kind":"None","type_id":0}}}', "variable_id 999"),
        ('{"Value":{"variable_id":0,"value":{"kind":"Int","i":1,"type_id":999}}}', "type_id 999"),
        ('{"Value":{"variable_id":0,"value":{"kind":"Int","i":1.5,"type_id":0}}}', "integer"),
        ('{"Path":"/a.c","Step":{}}', "one key"),
        ("7", "object"),
        ('{"Asm":' + "[" * 100000, "512 levels"),
    ],
    ids=lambda text: text[:40],
)
def test_a_failure_names_file_offset_and_cause(ctrace, events, text, cause):
    offset = append(events, text)
    done = ctrace.run("show")
    assert done.status == TROUBLE
    assert_mentions(done.stderr, f"trace.json: byte {offset}:", cause)


def test_more_returns_than_calls(ctrace, events):
    for _ in range(2):
        offset = append(events, '{"Return":{"return_value":{"kind":"None","type_id":0}}}')
    done = ctrace.run("show")
    assert done.status == TROUBLE
    assert_mentions(done.stderr, f"byte {offset}:", "no open Call")


def test_utf16_is_named(ctrace, events):
    events.write_bytes(events.read_text().encode("utf-16"))
    assert_mentions(ctrace.run("show").stderr, "UTF-16")


def test_damaged_metadata_does_not_stop_reading(ctrace, events):
    events.with_name("trace_metadata.json").write_text('{"workdir":')
    done = ctrace.run("show")
    assert (done.status, b"identify" in done.stdout) == (0, True)
    assert_mentions(done.stderr, "warning", "trace_metadata.json", "--repair")


def test_a_newer_format_is_refused(ctrace, events):
    events.with_name("trace_metadata.json").write_text('{"ctrace":{"version":3}}')
    done = ctrace.run("show")
    assert done.status == TROUBLE
    assert_mentions(done.stderr, "version 3", "newer")


@pytest.mark.parametrize("way", ["dots", "linked file", "linked folder"])
def test_sources_come_only_from_the_trace(ctrace, events, way):
    outside = ctrace.workdir / "outside.c"
    outside.write_text("not_in_the_trace\n" * 50)
    files = ctrace.folder / "files"
    (files / "file.c").symlink_to(outside)
    (files / "folder").symlink_to(ctrace.workdir)
    path = {"dots": "/../../outside.c", "linked file": "/file.c"}.get(way, "/folder/outside.c")
    events.write_text(json.dumps([{"Path": path}, *json.loads(events.read_text())[1:]]))
    done = ctrace.run("show")
    assert (done.status, b"not_in_the_trace" in done.stdout) == (0, False)
    assert_mentions(done.stdout.decode(), path.rpartition("/")[2] + ":")
