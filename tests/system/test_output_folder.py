"""Where the trace goes. Nothing that the user had is overwritten."""

import os
import stat

import pytest

from support.ctrace import OWN_FAILURE, assert_refused
from support.reader import read_trace


def arguments_in(folder):
    return read_trace(folder).metadata["args"]


def test_the_default_is_a_private_ctrace_data(ctrace, greet):
    ctrace.record(greet, "new", umask=0)
    assert os.listdir(ctrace.workdir) == ["ctrace.data"]
    assert stat.S_IMODE(ctrace.folder.stat().st_mode) == 0o700
    assert arguments_in(ctrace.folder) == ["new"]


def test_an_empty_folder_is_used_and_made_private(ctrace, greet):
    ctrace.folder.mkdir(0o755)
    ctrace.record(greet, "new")
    assert stat.S_IMODE(ctrace.folder.stat().st_mode) == 0o700
    assert arguments_in(ctrace.folder) == ["new"]


@pytest.mark.parametrize("spelling", ["out", "out/", "./out"])
def test_the_latest_earlier_trace_is_kept_as_old(ctrace, greet, workdir, spelling):
    for word in ("first", "second", "third"):
        ctrace.record(greet, word, into=spelling)
    assert sorted(os.listdir(workdir)) == ["out", "out.old"]
    assert arguments_in(workdir / "out") == ["third"]
    assert arguments_in(workdir / "out.old") == ["second"]


@pytest.mark.parametrize("words", [["./missing"], ["--depth", "99"], ["--discard"]])
def test_a_run_that_records_nothing_leaves_the_earlier_trace(ctrace, greet, words):
    ctrace.record(greet, "earlier")
    ctrace.record(*words, greet)
    assert os.listdir(ctrace.workdir) == ["ctrace.data"]
    assert arguments_in(ctrace.folder) == ["earlier"]


def test_a_folder_that_holds_something_else_is_refused(ctrace, greet, workdir):
    (workdir / "thesis").mkdir()
    (workdir / "thesis/draft.txt").write_text("mine")
    assert_refused(ctrace.record(greet, into="thesis"), OWN_FAILURE, "thesis")
    assert os.listdir(workdir / "thesis") == ["draft.txt"]


def test_a_file_is_refused(ctrace, greet, workdir):
    (workdir / "notes").write_text("mine")
    assert_refused(ctrace.record(greet, into="notes"), OWN_FAILURE, "notes")
    assert (workdir / "notes").read_text() == "mine"


def test_an_old_folder_that_is_no_trace_is_not_replaced(ctrace, greet, workdir):
    ctrace.record(greet, "earlier")
    draft = workdir / "ctrace.data.old/draft.txt"
    draft.parent.mkdir()
    draft.write_text("mine")
    assert_refused(ctrace.record(greet), OWN_FAILURE, "ctrace.data.old")
    assert draft.read_text() == "mine"
    assert arguments_in(ctrace.folder) == ["earlier"]


def test_a_folder_that_cannot_be_made_is_refused(ctrace, greet, workdir):
    (workdir / "file").touch()
    assert_refused(ctrace.record(greet, into="file/out"), OWN_FAILURE, "file/out")
