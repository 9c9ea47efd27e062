"""A signal that ends export, view or a repair leaves nothing that misleads or hinders."""

import json
import signal

import pytest

from support.exporting import contents
from support.places import PROGRAMS
from support.processes import ENVIRONMENT

COMMANDS = ["export html", "export appmap -o earlier", "view", "check --repair"]


@pytest.fixture
def interrupt(ctrace, build, count):
    events = ctrace.record(count, "20").folder / "trace.json"
    events.write_bytes(events.read_bytes()[:-200])
    (ctrace.workdir / "earlier").write_text("precious")
    library = build(PROGRAMS / "signal_at_rename.c", "-shared", "-fPIC")

    def run(command, number, action):
        return ctrace.run(
            *command.split(),
            env={**ENVIRONMENT, "LD_PRELOAD": str(library), "SIGNAL_AT_RENAME": str(int(number))},
            preexec_fn=lambda: number == signal.SIGKILL or signal.signal(number, action),
        )

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_nothing_is_left(ctrace, interrupt, command):
    before = contents(ctrace.workdir)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        assert interrupt(command, number, signal.SIG_DFL).status == -number
        assert contents(ctrace.workdir) == before


def test_an_ignored_signal_stays_ignored(ctrace, interrupt):
    assert interrupt("export html", signal.SIGHUP, signal.SIG_IGN).status == 0
    assert (ctrace.workdir / "count.html").exists()


@pytest.mark.parametrize("command", COMMANDS)
def test_what_sigkill_leaves_is_cleared_away(ctrace, interrupt, command):
    assert interrupt(command, signal.SIGKILL, None).status == -signal.SIGKILL
    assert ctrace.run(*command.split()).status == 0
    assert not list(ctrace.workdir.rglob(".*"))


@pytest.mark.parametrize("name", [".repair-Ab12Cd", ".ctrace-export.Ab12Cd"])
def test_what_an_earlier_version_left_is_no_hindrance(ctrace, greet, name):
    (ctrace.record(greet).folder / name).touch()
    assert ctrace.record(greet).status == 0
    assert not list(ctrace.workdir.rglob(".*"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_copy_says_that_it_is_cut_off(ctrace, interrupt, greet, number):
    assert interrupt("export codetracer -o copy", number, signal.SIG_DFL).status == -number
    metadata = json.loads((ctrace.workdir / "copy/trace_metadata.json").read_text())
    assert metadata["ctrace"]["limit"] == "cut-off"
    assert ctrace.run("export", "codetracer", "-o", "copy").status == 0
    assert "partial" not in ctrace.run("show", "copy").stderr
