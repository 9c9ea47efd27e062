"""What was released keeps working: stored traces, their answers, and the options."""

import json
import re
import shutil

import pytest

from support import stored
from support.ctrace import assert_refused
from support.pages import current_line, shown_steps

each_trace = pytest.mark.parametrize("trace", stored.TRACES, ids=lambda trace: trace.name)
FIRST = stored.DATA / "format-1/first-values"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def steps_by_thread(ctrace, folder):
    """A log has the steps in their true order, and trace.json one thread after another."""
    steps = map(json.loads, ctrace.run("show", "--json", folder).stdout.splitlines())
    return [{**step, "step": None} for step in sorted(steps, key=lambda step: step["thread"])]


def test_the_stored_traces_are_found():
    assert FIRST in stored.TRACES


@each_trace
def test_every_answer_is_as_it_was(trace):
    known = stored.stored_answers(trace)
    assert set(known) >= set(stored.questions(trace))
    for question, answer in known.items():
        got = stored.ask(trace, question)
        if stored.is_json(question):
            answer = stored.parsed(question, answer)
            got = stored.without_additions(stored.parsed(question, got), answer)
        assert got == answer, f"ctrace {question}; if reworded, see docs/internals/developing.md"


@each_trace
def test_it_is_copied_whole_and_needs_no_repair(ctrace, trace):
    shutil.copytree(trace, ctrace.folder)
    assert ctrace.run("export", "codetracer", "-o", "copy").status == 0
    if (trace / "run.ctrace").exists():
        assert steps_by_thread(ctrace, "copy") == steps_by_thread(ctrace, "ctrace.data") != []
    else:
        for show in ("show --json", "show -vv --interleave", "export graphery -o-"):
            original = ctrace.run(*show.split()).stdout
            assert ctrace.run(*show.split(), "copy").stdout == original != b""
    before = contents(ctrace.folder)
    assert ctrace.run("check", "--repair").status == 0
    assert contents(ctrace.folder) == before


@each_trace
def test_its_page_goes_to_the_last_line(ctrace, browser, trace):
    shutil.copytree(trace, ctrace.folder)
    assert ctrace.run("view", "-o", "page.html").status == 0
    steps = shown_steps(ctrace)
    browser.open(ctrace.workdir / "page.html", steps[-1]["step"])
    assert current_line(browser) == steps[-1]["line"]


@pytest.mark.parametrize("events_file", ["trace.json", "trace.future"])
def test_a_newer_version_is_refused_by_every_command(ctrace, events_file):
    shutil.copytree(FIRST, ctrace.folder)
    metadata = ctrace.folder / "trace_metadata.json"
    metadata.write_text(metadata.read_text().replace('"version":1,', '"version":3,'))
    (ctrace.folder / "trace.json").unlink()
    (ctrace.folder / events_file).write_text('[\n{"Future":')
    before = contents(ctrace.workdir)
    commands = ["show", "history total", f"diff {FIRST}", "check", "check --repair", "view"]
    commands += [f"export {name}" for name in ("appmap", "graphery", "perfetto", "html")]
    for command in [*commands, "export codetracer -o copy"]:
        done = ctrace.run(*command.split(), "ctrace.data")
        assert_refused(done, 2, "version 3", "up to version 2", "newer ctrace")
    assert contents(ctrace.workdir) == before


def test_released_options_keep_their_names_choices_and_defaults(ctrace):
    helps = {}
    for line in (stored.DATA / "released-options.txt").read_text().splitlines():
        command, *words = re.split(r"[ ,|]+", line.partition(" (")[0])
        if command not in helps:
            helps[command] = ctrace.run(command, "--help").stdout.decode()
        (entry,) = re.findall(rf"^  {words[0]}(?![\w-]).*(?:\n {{22}}.*)*", helps[command], re.M)
        entry = " ".join(entry.split())
        assert {word for word in words if word.islower()} <= set(re.split(r"[ ,|]+", entry)), line
        assert line.partition(" (")[2] in entry, line
    assert {"record", "attach", "show"} <= helps.keys()
