"""trace.ct has the steps of trace.json. test_programs.py holds all of testprogs/ to that too."""

import json
import resource
import shutil
import signal

import pytest

from support.building import compile_to
from support.container import BLOCK, LINE_COUNTS, SLOTS, Container, assert_container_agrees
from support.ctrace import assert_mentions
from support.exporting import SAMPLE, contents
from support.places import CTRACE, PROGRAMS, TESTPROGS
from support.processes import ENVIRONMENT, read_until, started
from support.reader import read_trace


def agreeing(folder):
    return assert_container_agrees(folder, read_trace(folder))


def checked(ctrace, status, *words):
    done = ctrace.run("check", *words)
    assert done.status == status, done
    return done.stdout.decode()


@pytest.fixture
def folder(ctrace, build):
    return ctrace.record(build(SAMPLE)).folder


@pytest.mark.parametrize(
    "options",
    [["--max-size", "20K"], ["--last", "7"], ["--fuel", "30"], ["--asm"], ["--keep", "failed"]],
    ids=" ".join,
)
def test_a_recording_has_it(ctrace, count, options):
    agreeing(ctrace.record(*options, count, "300", "crash").folder)
    assert "note" not in checked(ctrace, 0)


def test_only_the_log_is_written_with_compress(ctrace, greet):
    assert not (ctrace.record("--compress", greet).folder / "trace.ct").exists()
    assert "note" not in checked(ctrace, 0)


@pytest.mark.parametrize("options", [[], ["--steps", "5:12"], ["--max-size", "4K"]], ids=" ".join)
def test_an_export_has_it_with_an_id_of_its_own(ctrace, build, options):
    original = ctrace.record(build(TESTPROGS / "children/fork.c")).folder
    assert ctrace.run("export", "codetracer", *options, "-o", "copy").status == 0
    assert agreeing(ctrace.workdir / "copy").id != Container(original).id


def test_float_concerns_only_the_json(ctrace, build):
    program, values = build(TESTPROGS / "values/floats.c"), set()
    ctrace.record(program)
    for style in ("number", "string", "raw"):
        assert ctrace.run("export", "codetracer", "--float", style, "-o", style).status == 0
        values.add(agreeing(ctrace.workdir / style).members["values.dat"])
    assert len(values) == 1


def test_odd_bytes_in_arguments_and_output(ctrace, build):
    words = ['"\\\n\t\x01é', "\udcff", ""]
    container = agreeing(ctrace.record(build(PROGRAMS / "binary_text.c"), *words).folder)
    assert container.run[1] == [words[0], "\\xFF", ""]


def test_a_member_that_needs_an_upper_map(ctrace, build):
    options = ["--only", "main", "--text", "4000", "--elements", "4000"]
    container = agreeing(ctrace.record(*options, build(PROGRAMS / "noise.c"), "1700").folder)
    assert len(container.members["values.dat"]) > 2 * SLOTS * BLOCK
    checked(ctrace, 0)


@pytest.mark.parametrize("shape", [[], ["deep"]], ids=["wide", "deep"])
def test_more_calls_than_are_kept_in_memory(ctrace, build, shape):
    command = [build(PROGRAMS / "many_calls.c"), "90000", *shape]
    folder = ctrace.record("--calls", *command).folder
    trace = read_trace(folder)
    assert len(trace.calls) > 90_000
    assert_container_agrees(folder, trace)
    assert not list(folder.glob(".ctrace-*"))


def test_memory_while_main_stays_open_over_a_million_calls(ctrace, build):
    command = ["--calls", "--max-size", "0", build(PROGRAMS / "many_calls.c"), "1100000"]
    done = ctrace.record("-q", *command, under=["time", "--format=%M"])
    assert done.status == 0 and int(done.stderr.split()[-1]) < 64 * 1024
    assert len(Container(done.folder).members["calls.idx"]) > 1_100_000 // 256 * 8


def test_a_source_of_over_100000_lines_keeps_its_numbers(ctrace):
    sources = {
        "main.c": "int far(void), near(void);\nint main(void) { return far() + near(); }\n",
        "long.c": "\n" * 250_000 + "int far(void)\n{\n    return 0;\n}\n",
        "short.c": "int near(void)\n{\n    return 0;\n}\n",
    }
    for name, text in sources.items():
        (ctrace.workdir / name).write_text(text)
    container = agreeing(ctrace.record(compile_to(ctrace.workdir / "long", [*sources])).folder)
    assert container.flags & LINE_COUNTS
    places = {(str(ctrace.workdir / "long.c"), 250_003), (str(ctrace.workdir / "short.c"), 3)}
    assert places <= set(container.steps())
    checked(ctrace, 0)


def test_other_sources_leave_that_flag_clear(folder):
    assert not Container(folder).flags & LINE_COUNTS


def test_a_container_that_does_not_fit_is_only_a_warning(ctrace, count):
    limit = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000))}
    done = ctrace.record(count, "3", **limit)
    assert (done.status, done.trace.limit) == (7, None)
    assert_mentions(done.stderr, "trace.ct", "File too large", "check --repair")
    assert not [*done.folder.glob("*.ct"), *done.folder.glob(".ctrace-*")]


def test_a_killed_recording_has_none_until_it_is_repaired(ctrace, build):
    with started([CTRACE, "record", build(PROGRAMS / "endless.c")], cwd=ctrace.workdir) as process:
        read_until(process.stdout.fileno(), b"\n")
    assert not (ctrace.folder / "trace.ct").exists()
    assert_mentions(checked(ctrace, 0, "--repair"), "trace.ct is made anew")
    agreeing(ctrace.folder)


@pytest.mark.parametrize("options", [[], ["--binary"]], ids=["container", "binary"])
def test_an_interrupted_export_leaves_neither_file(ctrace, build, folder, options):
    library = build(PROGRAMS / "signal_at_rename.c", "-shared", "-fPIC")
    env = {**ENVIRONMENT, "LD_PRELOAD": str(library), "SIGNAL_AT_RENAME": str(int(signal.SIGTERM))}
    done = ctrace.run("export", "codetracer", *options, "-o", "copy", env=env)
    assert done.status == -signal.SIGTERM
    left = {path.name for path in ctrace.workdir.glob("copy/*")}
    assert "trace_metadata.json" in left
    assert not [name for name in left if name.endswith((".ct", ".bin")) or name.startswith(".")]


def test_a_missing_one_is_noted_and_made(ctrace, folder):
    (folder / "trace.ct").unlink()
    assert_mentions(checked(ctrace, 0), "note:", "trace.ct is missing", "--repair")
    assert "note" not in checked(ctrace, 0, "--repair")
    agreeing(folder)


def with_member_damaged(data, member):
    at = data.rindex(member.ljust(BLOCK, b"\0"))
    return data[:at] + bytes(byte ^ 0x55 for byte in member) + data[at + len(member) :]


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: b"", "cut off"),
        (lambda data: data[:-1], "cut off"),
        (lambda data: data[:-BLOCK], "cut off"),
        (lambda data: bytes(len(data)), "version 5"),
        (lambda data: data[:32] + bytes(8) + data[40:], "lacks meta.dat"),
        (lambda data: data[:48] + data[24:32] + data[56:], "paths.dat"),
        (lambda data: data.replace(b"CTMD\x07", b"CTMD\x06"), "version 7"),
    ],
)
def test_damage_is_found_and_repaired(ctrace, folder, damage, cause):
    path = folder / "trace.ct"
    path.write_bytes(damage(path.read_bytes()))
    assert_mentions(checked(ctrace, 1), "trace.ct", cause, "--repair")
    checked(ctrace, 0, "--repair")
    agreeing(folder)


def test_damage_to_each_member_is_found(ctrace, folder):
    path, members = folder / "trace.ct", Container(folder).members
    data = path.read_bytes()
    assert len(members) == 17
    for name in members.keys() - {"paths.dat", "varnames.dat"}:  # which are any text
        path.write_bytes(with_member_damaged(data, members[name]))
        assert_mentions(checked(ctrace, 1), "trace.ct", "1 fault")


def test_that_of_another_run_is_a_fault(ctrace, folder, greet):
    shutil.copy(ctrace.record(greet, into="other").folder / "trace.ct", folder)
    assert_mentions(checked(ctrace, 1), "trace.ct", "steps", "events beside it")


def test_it_follows_a_repair_of_the_json(ctrace, folder):
    events = folder / "trace.json"
    text = events.read_bytes()
    events.write_bytes(text[: text.rindex(b'{"Return"') + 12])
    checked(ctrace, 0, "--repair")
    agreeing(folder)


def test_it_is_made_from_the_log_if_the_json_is_gone(ctrace, count):
    done = ctrace.record("--max-size", "30K", count, "300")
    steps = list(Container(done.folder).steps())
    (done.folder / "trace.json").unlink()
    (done.folder / "trace.ct").write_bytes(b"")
    assert_mentions(checked(ctrace, 0, "--repair"), "from the log")
    assert list(agreeing(done.folder).steps()) == steps


@pytest.mark.parametrize("is_own", [True, False], ids=["own", "foreign"])
def test_a_damaged_one_beside_json_that_was_spelt_anew(ctrace, folder, is_own):
    events = folder / "trace.json"
    events.write_text(json.dumps(json.loads(events.read_text()), indent=1))
    checked(ctrace, 0)
    (folder / "trace.ct").write_bytes(b"precious")
    if not is_own:
        (folder / "run.ctrace").unlink()
        (folder / "trace_metadata.json").write_text('{"workdir":"/","program":"p","args":[]}')
    before = contents(folder)
    said = checked(ctrace, 0 if is_own else 1, "--repair")
    if is_own:
        assert_mentions(said, "removed", "export codetracer")
        del before["trace.ct"]
    assert contents(folder) == before


def test_a_missing_one_beside_such_json_gets_advice(ctrace, folder):
    events = folder / "trace.json"
    events.write_bytes(events.read_bytes().replace(b"\n", b"\r\n"))
    (folder / "trace.ct").unlink()
    assert_mentions(checked(ctrace, 0, "--repair"), "not as ctrace wrote it", "export codetracer")


def test_a_second_container_is_a_fault(ctrace, folder):
    shutil.copy(folder / "trace.ct", folder / "copy.ct")
    assert_mentions(checked(ctrace, 1), "copy.ct", "another kind")


def test_its_path_stands_for_the_folder(ctrace, folder):
    assert ctrace.run("show", folder / "trace.ct").stdout == ctrace.run("show").stdout != b""
