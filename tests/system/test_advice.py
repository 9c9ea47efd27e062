"""A newcomer's slip gets a message that says what to do instead."""

import pytest

from support.attaching import allow_any_tracer, attaching
from support.ctrace import OWN_FAILURE, assert_mentions, assert_refused
from support.places import PROGRAMS
from support.processes import started

TROUBLE = 2


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("history ctrace.data total", "the value first"),
        ("export ctrace.data html", "the format first"),
        ("export html ctrace.data page.html", "with -o"),
    ],
)
def test_operands_in_the_wrong_place(ctrace, count, command, advice):
    ctrace.record(count, "2")
    assert_refused(ctrace.run(*command.split()), TROUBLE, advice)


def test_nobody_is_advised_to_rebuild_the_shell(ctrace):
    done = ctrace.record("sh", "-c", "/bin/true; exit 3")
    assert_refused(done, OWN_FAILURE, "anything that it ran", "`gcc -g *.c`")


def test_an_attach_without_an_end_says_how_to_give_it_one(ctrace, build):
    with (
        started([build(PROGRAMS / "endless.c")], preexec_fn=allow_any_tracer) as spinning,
        attaching(spinning.pid, ctrace.folder, "--budget", "5000") as attachment,
    ):
        done = attachment.finish()
    assert_mentions(done.messages[0], "--duration")
    assert_mentions(done.stderr, "record less with --duration", "ctrace show -vv")
