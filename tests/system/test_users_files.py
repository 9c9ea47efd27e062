"""ctrace replaces unasked only what it wrote, and says when its output is lost."""

import os
import re
import shutil

import pytest

from support.building import compile_to
from support.ctrace import OWN_FAILURE, assert_refused
from support.exporting import contents
from support.places import PROGRAMS

SUFFIXES = {
    "appmap": "appmap.json",
    "graphery": "graphery.json",
    "perfetto": "perfetto.json",
    "html": "html",
    "lcov": "info",
}


def test_every_format_that_writes_a_file_is_tried(ctrace):
    formats = ctrace.run("export").stderr.partition("there are ")[2]
    assert set(re.findall(r"\w+", formats)) == {*SUFFIXES, "and", "codetracer"}


@pytest.mark.parametrize("form", SUFFIXES)
def test_a_default_name_replaces_only_an_earlier_export(ctrace, greet, form):
    ctrace.record(greet)
    assert [ctrace.run("export", form).status for _ in range(2)] == [0, 0]
    output = ctrace.workdir / f"greet.{SUFFIXES[form]}"
    output.write_text("mine")
    assert_refused(ctrace.run("export", form), 2, output.name, "-o")
    assert output.read_text() == "mine"
    assert ctrace.run("export", form, "-o", output.name).status == 0


def test_view_spares_a_page_of_the_users(ctrace, greet):
    page = ctrace.record(greet).folder / "trace.html"
    page.write_text("mine")
    assert_refused(ctrace.run("view"), 2, "trace.html")
    assert page.read_text() == "mine"


def test_no_export_goes_over_what_a_trace_is_made_of(ctrace, workdir):
    source = shutil.copy(PROGRAMS / "greet.c", workdir)
    program = compile_to(workdir / "greet", [source])
    ctrace.record(program)
    ctrace.record(program)
    (workdir / "link").symlink_to("greet.c")
    before = contents(workdir)
    copy = f"ctrace.data/files{source}"
    for output in ("greet.c", "link", "greet", copy, "ctrace.data.old/run.ctrace"):
        for form in SUFFIXES:
            assert_refused(ctrace.run("export", form, "-o", output), 2, output)
    assert contents(workdir) == before


@pytest.mark.parametrize("folder", ["ctrace.data", "ctrace.data.old"])
@pytest.mark.parametrize("name", ["files/notes.txt", "files/a/b/mine.c", "trace.html"])
def test_a_file_of_the_users_in_a_trace_is_never_deleted(ctrace, greet, workdir, folder, name):
    ctrace.record(greet)
    ctrace.record(greet)
    mine = workdir / folder / name
    mine.parent.mkdir(parents=True, exist_ok=True)
    mine.write_text("mine")
    assert_refused(ctrace.record(greet), OWN_FAILURE, f"{folder}/{name}")
    assert mine.read_text() == "mine"


def test_a_trace_with_a_page_or_without_its_times_is_still_replaced(ctrace, greet):
    ctrace.record("--compress", greet)
    assert ctrace.run("view").status == 0
    assert ctrace.record(greet).status == 0
    for path in ctrace.folder.rglob("*"):
        os.utime(path)
    assert [ctrace.record(greet).status for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
def test_output_that_cannot_be_written_is_an_error(ctrace, greet, redirection):
    ctrace.record(greet)
    commands = ["--help", "--version", "--generate man", "record --help", "show", "show --help"]
    for command in [*commands, "check", "view", "export appmap -o -"]:
        done = ctrace.run(*command.split(), under=["sh", "-c", f'exec "$@" {redirection}', "sh"])
        assert (done.status, done.stderr.count("cannot write")) == (2, 1), command


@pytest.mark.parametrize("form", [*SUFFIXES, "codetracer"])
def test_an_option_that_the_format_ignores_is_refused(ctrace, greet, form):
    ctrace.record(greet)
    for option, users in {"--records": "graphery", "--max-size": "appmap codetracer"}.items():
        done = ctrace.run("export", form, option, "1000000")
        if form in users:
            assert done.status == 0, done.stderr
        else:
            assert_refused(done, 2, option, form)
