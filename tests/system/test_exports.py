"""What all exports share, and the export to CodeTracer's own format."""

import json
import os
import resource
import stat

import pytest

from support.building import compile_to
from support.ctrace import assert_mentions, assert_refused
from support.exporting import SAMPLE, contents, strict_json
from support.places import TESTPROGS
from support.reader import copy_of, read_trace

FILE_FORMATS = ["appmap", "graphery", "perfetto"]
TROUBLE = 2


@pytest.fixture
def recorded(ctrace, build):
    return ctrace.record(build(SAMPLE))


def copy(ctrace, *words):
    done = ctrace.run("export", "codetracer", *words, "-o", "copy")
    assert done.status == 0, done.stderr
    return read_trace(ctrace.workdir / "copy")


def outline(trace):
    return [
        (step.path, step.line, step.call.thread, step.call.stack, list(step.variables), step.events)
        for step in trace.steps
    ]


def true_order(trace):
    numbered = [(n if s.order is None else s.order, s) for n, s in enumerate(trace.steps)]
    return [(order, step.call.thread, step.line) for order, step in numbered if step.is_visit]


@pytest.mark.parametrize("form", FILE_FORMATS)
def test_the_file_is_private_and_named_after_the_program(ctrace, recorded, form):
    done = ctrace.run("export", form)
    file = ctrace.workdir / f"exported.{form}.json"
    assert (done.status, done.stdout) == (0, b"")
    assert_mentions(done.stderr, file.name)
    assert set(ctrace.workdir.iterdir()) == {file, recorded.folder}
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert strict_json(file.read_bytes())
    assert ctrace.run("export", form, recorded.folder, "-o", "-").stdout == file.read_bytes()


@pytest.mark.parametrize("form", FILE_FORMATS)
def test_a_failure_loses_nothing(ctrace, recorded, form):
    (ctrace.workdir / "out").write_text("precious")
    before = contents(ctrace.workdir)
    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))}
    assert_refused(ctrace.run("export", form, "-o", "out", **limited), TROUBLE, "too large")
    assert_refused(ctrace.run("export", form, "-o", "out", "--entry", "sqare"), TROUBLE, "square")
    onto_input = ctrace.run("export", form, "-o", recorded.folder / "trace.json")
    assert_refused(onto_input, TROUBLE, "part of the trace")
    assert contents(ctrace.workdir) == before


def test_a_link_or_a_pipe_stays_what_it_is(ctrace, recorded):
    target, link, pipe = (ctrace.workdir / name for name in ("target", "link", "pipe"))
    target.touch()
    link.symlink_to(target)
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as far_end:
        assert [ctrace.run("export", "appmap", "-o", to).status for to in (link, pipe)] == [0, 0]
        assert far_end.read() == target.read_bytes() != b""
    assert link.is_symlink() and pipe.is_fifo()


def test_mistakes_get_one_line(ctrace, recorded):
    for words, expected in [
        ((), "needs a format"),
        (("apmap",), "did you mean appmap"),
        (("spreadsheet",), "perfetto, html and codetracer"),
        (("appmap", "nowhere"), "nowhere"),
        (("appmap", "-o", "no/such/folder"), "no/such/folder"),
        (("appmap", "-o", "."), "is a directory"),
        (("perfetto", "--label", "a"), "--label is for appmap"),
        (("codetracer", "--float", "hex"), "number, string or raw"),
        (("codetracer", "-o", "-"), "stdout"),
    ]:
        assert_refused(ctrace.run("export", *words), TROUBLE, expected)
    assert list(ctrace.workdir.iterdir()) == [recorded.folder]


def test_a_copy_equals_its_original(ctrace, recorded):
    trace = copy(ctrace)
    assert (trace.events, trace.metadata) == (recorded.trace.events, recorded.trace.metadata)


@pytest.mark.parametrize("source", ["crash_in_main.c", "crash_in_worker.c"])
def test_threads_keep_their_order_and_their_crash(ctrace, build, source):
    original = ctrace.record(build(TESTPROGS / "threads" / source, "-pthread")).trace
    trace = copy(ctrace)
    assert (outline(trace), true_order(trace)) == (outline(original), true_order(original))
    assert trace.ends_in_error


def test_a_filtered_copy_is_a_valid_trace(ctrace, recorded):
    trace = copy(ctrace, "--entry", "square")
    assert {tuple(step.call.stack) for step in trace.steps if step.is_visit} == {("main", "square")}
    assert trace.metadata["ctrace"] == {**recorded.trace.metadata["ctrace"], "filtered": True}
    assert len(copy(ctrace, "--steps", "-3:-1").steps) < len(trace.steps)
    assert read_trace(ctrace.workdir / "copy.old").events == trace.events
    assert ctrace.run("check", "copy").status == 0


def test_floats_are_spelt_anew(ctrace, recorded):
    def first_ratio(trace):
        return next(step.value("ratio") for step in trace.steps if "ratio" in step.variables)

    assert first_ratio(copy(ctrace, "--float", "raw"))["r"] == "1.5"
    assert ctrace.run("export", "codetracer", "--float", "string", "-o", "text").status == 0
    assert ctrace.run("export", "codetracer", "text", "-o", "again").status == 0
    assert '"f":"1.5"' in (ctrace.workdir / "again/trace.json").read_text()
    metadata = json.loads((ctrace.workdir / "again/trace_metadata.json").read_text())
    assert metadata["ctrace"]["options"]["float"] == "string"


def test_children_come_along_unless_filtered(ctrace, build):
    original = ctrace.record(build(TESTPROGS / "children/fork.c")).trace
    assert original.children
    assert [each.events for each in copy(ctrace).family] == [e.events for e in original.family]
    assert not copy(ctrace, "--fuel", "2").children


def test_sources_come_only_from_the_trace(ctrace):
    source, text = ctrace.workdir / "tiny.c", "int main(void)\n{\n    return 0;\n}\n"
    source.write_text(text)
    ctrace.record(compile_to(ctrace.workdir / "tiny", [source]))
    source.write_text("a secret")
    copy(ctrace)
    assert copy_of(source, ctrace.workdir / "copy").read_text() == text
    copy_of(source, ctrace.folder).unlink()
    copy_of(source, ctrace.folder).symlink_to(source)
    done = ctrace.run("export", "codetracer", "-o", "bare")
    assert done.status == 0
    assert_mentions(done.stderr, "tiny.c is missing")
    assert not any(b"a secret" in each for each in contents(ctrace.workdir / "bare").values())


def test_a_copy_never_harms_its_input_or_other_files(ctrace, recorded):
    copy(ctrace)
    copy(ctrace)
    (ctrace.workdir / "link").symlink_to("ctrace.data")
    (ctrace.workdir / "notes").mkdir()
    (ctrace.workdir / "notes/mine").touch()
    before = contents(ctrace.workdir)
    for words in [
        ("-o", "ctrace.data/"),
        ("-o", "link"),
        ("-o", "missing/../link"),
        ("-o", "ctrace.data/inside"),
        ("-o", "notes"),
        ("copy.old", "-o", "copy"),
    ]:
        assert_refused(ctrace.run("export", "codetracer", *words), TROUBLE, "another folder")
    assert ctrace.run("export", "codetracer", "--entry", "none", "-o", "copy").status == TROUBLE
    assert contents(ctrace.workdir) == before
