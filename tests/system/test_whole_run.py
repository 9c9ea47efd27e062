"""Long runs: any step is at hand, and one budget covers all processes."""

import json
import re

import pytest

from support.ctrace import assert_mentions
from support.places import PROGRAMS, line_of
from support.unpacking import INDEX, STEPS, chunks_of

TURNS = 1_500_000
STEP_COUNT = 2 * TURNS + 8


@pytest.fixture
def log(ctrace, count):
    return ctrace.record("--compress", count, str(TURNS)).folder / "run.ctrace"


def step(ctrace, number):
    done = ctrace.run("show", "--json", "--steps", f"{number}:{number}")
    assert done.status == 0, done.stderr
    return json.loads(done.stdout.splitlines()[0])


def assert_has_turn(ctrace, turn):
    shown = step(ctrace, 2 * turn + 3)
    assert shown["line"] == line_of(PROGRAMS / "count.c", "sum += turn")
    assert (shown["values"]["turn"], shown["values"]["sum"]) == (str(turn), str(sum(range(turn))))


def test_any_step_has_its_values(ctrace, log):
    assert log.stat().st_size < 3 * STEP_COUNT
    for turn in (0, 70_001, 999_999, TURNS - 1):
        assert_has_turn(ctrace, turn)


def test_the_end_can_be_given_to_codetracer(ctrace, count):
    said = ctrace.record("--max-size", "1M", count, "100000").stderr
    (command,) = re.findall(r"with: ctrace (export codetracer --steps .*)", said)
    assert ctrace.run(*command.split(), "-o", "end").status == 0
    assert b"return 7;" in ctrace.run("show", "end").stdout
    assert ctrace.run("check", "end").status == 0


def test_a_crash_far_into_a_run_has_its_origin(ctrace, build, workdir):
    source = workdir / "late.c"
    source.write_text(
        "int main(int argc, char **argv) {\n"
        "int *lost = argc > 5 ? &argc : 0;\n"
        "for (int i = 0; i < 2000000; i++)\nargv += 0;\n"
        "return *lost;\n}\n"
    )
    assert_mentions(ctrace.record(build(source)).stderr, "lost is NULL", "late.c:2 ")


def test_a_log_that_is_cut_off_is_read_up_to_its_last_whole_chunk(ctrace, log):
    torn = [chunk for chunk in chunks_of(log) if chunk.kind == STEPS][-2]
    log.write_bytes(log.read_bytes()[: torn.offset + 1000])
    assert_mentions(ctrace.run("show").stderr, "cut off", "--repair", "partial")
    assert ctrace.run("check").status == 1
    assert_mentions(ctrace.run("check", "--repair").stdout.decode(), f"{torn.first_step:,} steps")
    assert_has_turn(ctrace, torn.first_step // 2 - 3)
    assert_mentions(ctrace.run("show").stderr, "partial", "cut off")


def flip(log, offset):
    data = bytearray(log.read_bytes())
    data[offset] ^= 1
    log.write_bytes(data)
    return data


def test_damage_inside_is_named_and_costs_no_other_step(ctrace, log):
    damaged = [chunk for chunk in chunks_of(log) if chunk.kind == STEPS][5]
    data = flip(log, damaged.offset + 100)
    done = ctrace.run("show", "--steps", f"{damaged.first_step}:")
    assert (done.status, done.stdout) == (2, b"")
    assert_mentions(done.stderr, f"run.ctrace: byte {damaged.offset}", "damaged")
    assert ctrace.run("check", "--repair").status == 1
    assert log.read_bytes() == data
    assert_has_turn(ctrace, TURNS - 1)


def test_a_damaged_index_is_made_anew(ctrace, log):
    whole = log.read_bytes()
    (index,) = [chunk for chunk in chunks_of(log) if chunk.kind == INDEX]
    flip(log, index.offset + 40)
    assert_mentions(ctrace.run("show", "--steps", "-1:").stderr, "damaged index")
    assert ctrace.run("check", "--repair").status == 0
    assert (log.read_bytes(), ctrace.run("show", "--steps", "-1:").stderr) == (whole, "")


def test_a_newer_log_is_refused(ctrace, greet):
    flip(ctrace.record(greet).folder / "run.ctrace", 8)
    for command in ("show", "check", "check --repair"):
        done = ctrace.run(*command.split())
        assert done.status == 2
        assert_mentions(done.stderr, "version 3", "newer ctrace")


def test_more_can_be_asked_for_than_a_step_shows(ctrace, build, workdir):
    source = workdir / "chain.c"
    source.write_text(
        "struct node { int v; struct node *next; };\n"
        "static struct node *push(struct node *next, int v) {\n"
        "struct node *made = __builtin_malloc(sizeof *made);\n"
        "*made = (struct node){ v, next };\nreturn made;\n}\n"
        "int main(void) {\nstruct node *list = push(push(push(0, 11), 22), 33);\n"
        "return list->v - 33;\n}\n"
    )
    for engine, far in (("probe", r"v: 22, next: &\{v: 11"), ("breakpoint", r"last seen.*v: 11")):
        ctrace.record("--engine", engine, build(source))
        plain, deeper = (
            json.loads(ctrace.run("show", "--json", "--steps", "-1:", *more).stdout)["values"]
            for more in ([], ["--depth", "3"])
        )
        assert "v: 11" not in plain["list"]
        assert re.search(far, deeper["list"])


@pytest.fixture
def workers(build):
    return build(PROGRAMS / "workers.c")


def size_of(folder, name):
    return sum(path.stat().st_size for path in folder.rglob(name))


def test_the_limits_and_the_summary_are_for_all_processes(ctrace, workers):
    done = ctrace.record("--max-size", "300K", workers, "0", "0", "0")
    assert size_of(done.folder, "trace.json") < 310 * 1024
    assert len(done.trace.children) == 3
    (steps,) = re.findall(r"([\d,]+) steps of 4 processes", done.stderr)
    assert_mentions(ctrace.run("check").stdout.decode(), f"{steps} steps in 4 traces")
    assert int(steps.replace(",", "")) > 3 * 40_000
    done = ctrace.record("--compress", "--budget", "30K", workers, "0", "0", "0")
    assert 25 * 1024 < size_of(done.folder, "run.ctrace") <= 30 * 1024
    assert done.stderr.count("--budget") == 1


def test_the_summary_names_the_processes_that_failed(ctrace, workers):
    done = ctrace.record(workers, "0", "3", "0")
    (folder,) = re.findall(r"(\S+): workers exited with status 3", done.stderr)
    assert done.trace.children[folder.rpartition("/")[2]].ending["status"] == 3


def test_keep_failed(ctrace, workers):
    trace = ctrace.record("--keep", "failed", workers, "0", "3", "0", "4").trace
    assert [each.ending["status"] for each in (trace, *trace.children.values())] == [3, 4]
    done = ctrace.record("--keep", "failed", workers, "0", into="none")
    assert (done.status, done.folder.exists()) == (0, False)


def test_a_program_that_reads_its_own_trace_comes_to_an_end(ctrace, build):
    done = ctrace.record(
        "--max-size", "1M", "--fuel", "20000000", build(PROGRAMS / "reads_folder.c")
    )
    assert (done.status, done.trace.limit) == (0, None)
    assert_mentions(done.stderr, "has opened its own trace", "-o")
    assert ctrace.run("check").status == 0


def test_what_a_killed_ctrace_has_left_does_not_block_the_folder(ctrace, greet):
    leftover = ctrace.record(greet).folder / ".ctrace-unfinished-a1b2c3"
    leftover.write_text("[")
    assert (ctrace.record(greet).status, leftover.exists()) == (0, False)
