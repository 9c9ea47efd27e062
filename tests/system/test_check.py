"""`ctrace check`, and `--repair`."""

import json

import pytest

from support.ctrace import assert_mentions, assert_refused
from support.places import CTRACE, PROGRAMS, TESTPROGS
from support.processes import read_until, run, started
from support.reader import read_trace

STEP = '{"Step":{"path_id":0,"line":1}}'
RETURN = '{"Return":{"return_value":{"kind":"None","type_id":0}}}'
CALL = '{"Call":{"function_id":1,"args":[]}}'


def value(text):
    return '{"Value":{"variable_id":0,"value":{' + text + ',"type_id":0}}}'


NONE = value('"kind":"None"')


def nested(levels):
    inner = {"kind": "None", "type_id": 0}
    for _ in range(levels):
        inner = {"kind": "Tuple", "elements": [inner], "type_id": 0}
    return json.dumps({"Value": {"variable_id": 0, "value": inner}})


@pytest.fixture
def folder(ctrace, greet):
    return ctrace.record(greet).folder


def assert_check(ctrace, status, *words, repair=False, is_partial=False):
    done = ctrace.run("check", *(["--repair"] if repair else []))
    assert done.status == status, done
    assert ["partial" in line for line in done.stderr.splitlines()] == [True] * is_partial, done
    assert_mentions(done.stdout.decode(), *words)


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file()]
    return {path: (path.stat().st_ino, path.read_bytes()) for path in files}


@pytest.mark.parametrize(
    "source", ["threads/crash_in_main.c", "threads/crash_in_worker.c", "flow/long_jump.c"]
)
def test_recordings_are_valid(ctrace, build, source):
    assert ctrace.record(build(TESTPROGS / source)).trace.steps
    steps = len(ctrace.run("show", "--json").stdout.splitlines())
    assert_check(ctrace, 0, f"is valid: {steps:,} steps")


def test_no_trace_is_trouble(ctrace):
    assert_refused(ctrace.run("check"), 2, "ctrace.data")
    assert_refused(ctrace.run("check", "."), 2, "run.ctrace", "trace.json")


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        ([NONE], "without a Step in the caller"),
        ([RETURN], "must stay open"),
        ([CALL], "no Step of its own"),
        ([STEP, CALL], "declaration line"),
        ([STEP, NONE, NONE], "second Value"),
        (['{"ThreadStart":1}'], "ThreadStart"),
        (['{"Novelty":1}'], "unknown"),
        (['{"Path":"a/../b.c"}'], "absolute"),
        (['{"Path":"/new.c"}'], "differs from the Path events"),
        (['{"Step":{"path_id":0,"line":1,}}'], "invalid JSON"),
        ([STEP, '{"Event":{"kind":0,"content":""}}'], '"metadata" is missing'),
        ([STEP, value('"kind":"Char","c":"a"')], "Char"),
        ([STEP, value(f'"kind":"Int","i":{2**63}')], "BigInt"),
        ([STEP, value('"kind":"Float","f":1e999')], "not a double"),
        ([STEP, value('"kind":"Float","f":"1.5"')], "both"),
        ([STEP, value('"kind":"Raw","r":"\udcff"')], "UTF-8"),
        ([STEP, value('"kind":"Raw","r":"\\udc80"')], "surrogate"),
        ([STEP, value('"kind":"Struct","field_values":[{"kind":"None","type_id":0}]')], "fields"),
        ([STEP, nested(51)], "50 levels"),
        ([STEP, nested(70)], "127 levels"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_faults_in_events(ctrace, folder, events, cause):
    path = folder / "trace.json"
    text = ",\n".join([path.read_text().removesuffix("\n]\n"), *events]) + "]"
    path.write_text(text, errors="surrogateescape")
    assert_check(ctrace, 1, cause)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("trace.json", "[]", "no Step"),
        ("trace.json", f'[{{"Path":"/a.c"}},{STEP}]', "first Step"),
        ("trace_metadata.json", '{"workdir":"/","program":"p"}', '"args"'),
        ("version", "", "another kind"),
    ],
)
def test_faults_in_the_folder(ctrace, folder, name, text, cause):
    (folder / name).write_text(text)
    assert_check(ctrace, 1, name, cause)


def test_a_missing_copy_is_only_noted(ctrace, folder):
    next((folder / "files").rglob("greet.c")).unlink()
    assert_check(ctrace, 0, "note:", "greet.c")


def test_children_are_checked_and_repaired(ctrace, build):
    folder = ctrace.record(build(TESTPROGS / "children/fork.c")).folder
    events = next(folder.glob("children/*/trace.json"))
    events.write_bytes(events.read_bytes()[:-3])
    assert_check(ctrace, 1, events.relative_to(ctrace.workdir), "cut off")
    assert_check(ctrace, 0, "repaired", "traces", repair=True)


def test_repair_leaves_a_valid_trace_untouched(ctrace, folder):
    before = contents(folder)
    assert_check(ctrace, 0, "valid", repair=True)
    assert contents(folder) == before


def test_repair_leaves_damage_in_the_middle_alone(ctrace, folder):
    events = folder / "trace.json"
    events.write_bytes(events.read_bytes().replace(b'"Return"', b'"Ret\0rn"', 1))
    before = contents(folder)
    assert_check(ctrace, 1, "NUL", repair=True)
    assert contents(folder) == before


@pytest.mark.parametrize("tail", [b"", bytes(5000)], ids=["cut", "zero-filled"])
def test_repair_keeps_every_whole_step(ctrace, folder, tail):
    steps = len(read_trace(folder).steps)
    events = folder / "trace.json"
    text = events.read_bytes()
    events.write_bytes(text[: text.rindex(b'{"Value"') + 20] + tail)
    assert_check(ctrace, 1, "cut off", "--repair")
    assert_check(ctrace, 0, "repaired", repair=True)
    assert len(read_trace(folder).steps) == steps - 1
    assert events.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("tail", [b"", bytes(5000)], ids=["cut", "zero-filled"])
def test_repair_of_a_compressed_trace_of_format_1(ctrace, count, tail):
    events = ctrace.record("--max-size", "0", count, "5000").folder / "trace.json.zst"
    assert run(["zstd", "-q", "--rm", events.with_suffix("")]).status == 0
    (ctrace.folder / "run.ctrace").unlink()
    packed = events.read_bytes()
    events.write_bytes(packed[: len(packed) // 2] + tail)
    assert_check(ctrace, 1, "cut off")
    assert_check(ctrace, 0, "repaired", "valid", repair=True, is_partial=True)
    assert events.stat().st_size < len(packed) * 2


def test_repair_of_the_small_files(ctrace, folder, greet):
    metadata = folder / "trace_metadata.json"
    metadata.write_text(metadata.read_text().partition('"depth"')[0])
    (folder / "trace_paths.json").unlink()
    assert_check(ctrace, 1, "trace_metadata.json", "trace_paths.json", "--repair")
    assert_check(ctrace, 0, "valid", repair=True, is_partial=True)
    assert json.loads(metadata.read_text())["program"] == str(greet)


def test_repair_refuses_a_file_that_is_being_written(ctrace, folder):
    with (folder / "trace.json").open("r+b") as events:
        events.truncate(3000)
        assert_refused(ctrace.run("check", "--repair"), 2, "still being written")


def test_repair_after_ctrace_is_killed(ctrace, build):
    with started([CTRACE, "record", build(PROGRAMS / "endless.c")], cwd=ctrace.workdir) as process:
        read_until(process.stdout.fileno(), b"\n")
    assert_check(ctrace, 0, "valid", repair=True, is_partial=True)
