"""`ctrace list`, and the summary of a recording with several processes."""

import json
import re
import shlex

from support.ctrace import assert_mentions, assert_refused
from support.places import PROGRAMS
from support.stored import DATA


def listed(ctrace, *words):
    done = ctrace.run("list", "--json", *words)
    assert done.status == 0, done
    return [json.loads(line) for line in done.stdout.splitlines()]


def record_suite(ctrace, build, count):
    overrun = build(PROGRAMS / "overrun.c")
    return ctrace.record("sh", "-c", f"{overrun} 3; {count} 4 crash; {overrun} 6; exit 8")


def test_each_process_is_listed_as_its_metadata_has_it(ctrace, build, count):
    record_suite(ctrace, build, count)
    rows = listed(ctrace)
    assert sorted(row["args"] for row in rows) == [["3"], ["4", "crash"], ["6"]]
    for row in rows:
        metadata = json.loads((ctrace.workdir / row["folder"] / "trace_metadata.json").read_text())
        assert row["program"] == metadata["program"]
        assert all(row[key] == metadata["ctrace"][key] for key in ("pid", "ending", "limit"))
        assert row["steps"] == len(ctrace.run("show", "--json", row["folder"]).stdout.splitlines())
    failed = {row["args"][0]: row["memory_errors"] for row in listed(ctrace, "--failed")}
    assert failed == {"4": 0, "6": 1}
    text = ctrace.run("list").stdout.decode()
    assert re.search(r"children/\d+ +\d+  SIGSEGV +count 4 crash\n", text)
    assert re.search(r"children/\d+ +\d+  exit 0, 1 memory error  overrun 6\n", text)


def test_the_summary_leads_to_the_test_that_failed(ctrace, build, count):
    done = record_suite(ctrace, build, count)
    assert_mentions(done.stderr, "ctrace list ctrace.data", "SIGSEGV, run as count 4 crash")
    (command,) = re.findall(r"before the signal with: ctrace (.*)", done.stderr)
    assert b"SIGSEGV" in ctrace.run(*shlex.split(command)).stdout


def test_a_limit_is_named(ctrace, count):
    ctrace.record("--fuel", "5", count, "100")
    assert [(row["steps"], row["limit"]) for row in listed(ctrace)] == [(5, "fuel")]
    done = ctrace.run("list")
    assert_mentions(done.stdout.decode() + done.stderr, "cut (fuel)", "partial trace")


def test_a_trace_without_a_log_has_its_steps_counted(ctrace):
    trace = DATA / "format-1/first-values"
    (row,) = listed(ctrace, trace)
    assert row["steps"] == len(ctrace.run("show", "--json", trace).stdout.splitlines())


def test_arguments_stay_text(ctrace, count):
    ctrace.record(count, "1", "\x1b[2J\n" + "x" * 200)
    text = ctrace.run("list").stdout.decode()
    assert "\x1b" not in text
    assert_mentions(text, "…", "--json")


def test_a_damaged_child_hides_no_other(ctrace, build, count):
    record_suite(ctrace, build, count)
    (ctrace.folder / "children/1").mkdir()
    done = ctrace.run("list", "--json")
    assert (done.status, len(done.stdout.splitlines())) == (2, 3)
    assert_mentions(done.stderr, "children/1 is not a trace")
    assert_refused(ctrace.run("list", "nowhere"), 2, "nowhere")
