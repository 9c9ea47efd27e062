"""A recorded program on a terminal, under a shell with job control."""

import shlex
import signal

import pytest

from support.places import CTRACE, PROGRAMS
from support.reader import read_trace
from support.terminal import CTRL_C, CTRL_D, CTRL_Z, shell_on_terminal
from support.transparency import FAST_ENGINES

pytestmark = pytest.mark.parametrize("engine", FAST_ENGINES)
QUESTION, STATUS_AT_END_OF_INPUT = "number? ", 5


@pytest.fixture
def command(build, engine):
    words = [CTRACE, "record", "--engine", engine, build(PROGRAMS / "doubler.c")]
    return shlex.join(map(str, words))


@pytest.fixture
def terminal(ctrace):
    with shell_on_terminal(ctrace.workdir) as terminal:
        yield terminal


def start(terminal, command):
    terminal.type(f"{command}\n")
    terminal.expect(QUESTION)


def converse(terminal, digit):
    terminal.type(f"{digit}\n")
    terminal.expect(f"twice is {2 * digit}\r\n{QUESTION}")


def assert_ends_well(terminal, ctrace, digits):
    terminal.type(CTRL_D)
    assert terminal.status() == STATUS_AT_END_OF_INPUT
    trace = read_trace(ctrace.folder)
    assert [step.value("digit")["i"] for step in trace.steps if "digit" in step.variables] == digits
    return trace


def bring_back(terminal):
    terminal.type("fg\n")
    terminal.expect("doubler")


def test_a_conversation(terminal, command, ctrace):
    start(terminal, command)
    converse(terminal, 3)
    converse(terminal, 4)
    trace = assert_ends_well(terminal, ctrace, [3, 4])
    assert trace.output("stdout") == f"{QUESTION}twice is 6\n{QUESTION}twice is 8\n{QUESTION}"


def test_ctrl_c_ends_it(terminal, command, ctrace):
    start(terminal, command)
    terminal.type(CTRL_C)
    assert terminal.status() == 128 + signal.SIGINT
    trace = read_trace(ctrace.folder)
    assert (trace.ending["name"], trace.ends_in_error) == ("SIGINT", True)


def test_a_handled_ctrl_c_arrives_once(terminal, command, ctrace):
    start(terminal, f"{command} sturdy")
    terminal.type(CTRL_C)
    terminal.expect("interrupted")
    converse(terminal, 3)
    assert assert_ends_well(terminal, ctrace, [3]).output("stdout").count("interrupted") == 1


@pytest.mark.parametrize(
    "argument, stop", [("", signal.SIGTSTP), ("sturdy", signal.SIGSTOP)], ids=["plain", "handled"]
)
def test_ctrl_z_and_fg(terminal, command, ctrace, argument, stop):
    start(terminal, f"{command} {argument}")
    for digit in (3, 4):
        terminal.type(CTRL_Z)
        assert terminal.status() == 128 + stop
        bring_back(terminal)
        converse(terminal, digit)
    assert_ends_well(terminal, ctrace, [3, 4])


def test_reading_in_the_background_stops_the_job(terminal, command, ctrace):
    terminal.type(f"{command} & wait %1\n")
    assert terminal.status() == 128 + signal.SIGTTIN
    bring_back(terminal)
    converse(terminal, 3)
    assert_ends_well(terminal, ctrace, [3])
