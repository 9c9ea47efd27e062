"""What the comments in testprogs/threads/ cannot say: order across threads, and shared output."""

import pytest

from support.expectations import written_to
from support.places import PROGRAMS, TESTPROGS, line_of
from support.transparency import FAST_ENGINES
from support.values import quoted

pytestmark = pytest.mark.parametrize("engine", FAST_ENGINES)
TAKING_TURNS, CHORUS = PROGRAMS / "taking_turns.c", PROGRAMS / "chorus.c"


def visits_in_order(trace, source, text):
    return sorted(trace.visits(source, line_of(source, text)), key=lambda step: step.order)


@pytest.mark.parametrize(
    "arguments, line, name, count",
    [([], "under the lock", "ticket", 600), (["ball"], "with the ball", "stroke", 100)],
    ids=["mutex", "ping_pong"],
)
def test_order_follows_synchronisation(build, ctrace, engine, arguments, line, name, count):
    done = ctrace.record("--engine", engine, build(TAKING_TURNS), *arguments)
    assert done.status == 0
    visits = visits_in_order(done.trace, TAKING_TURNS, line)
    assert [step.value(name)["i"] for step in visits] == list(range(count))


def test_output_belongs_to_the_thread_and_line_that_printed_it(build, ctrace, engine):
    done = ctrace.record("--engine", engine, build(CHORUS))
    assert done.status == 0
    printed = done.stdout.decode().splitlines()
    assert len(printed) == 602
    assert sorted(done.trace.output("stdout").splitlines()) == sorted(printed)
    verses, refrains = (
        visits_in_order(done.trace, CHORUS, text) for text in ("printf(", "refrain")
    )
    assert len(verses) == len(refrains) == 300
    for step in verses:
        verse = f"voice {step.value('voice')['i']} sings verse {step.value('verse')['i']}\n"
        assert written_to("stdout", step) == quoted(verse)
    for step in refrains:
        assert written_to("stdout", step) == quoted("and the refrain\n")


@pytest.mark.parametrize(
    "name, line", [("crash_in_main", "return *nowhere"), ("crash_in_worker", "= witness;")]
)
def test_the_last_step_is_the_faulting_line(build, ctrace, engine, name, line):
    source = TESTPROGS / f"threads/{name}.c"
    done = ctrace.record("--engine", engine, build(source))
    last = done.trace.steps[-1]
    assert done.trace.ends_in_error
    assert (last.line, last.call.function) == (line_of(source, line), "stumble")
    assert f"{name}.c:{last.line}" in done.stderr


def test_threads_run_on_unharmed_after_a_limit(build, ctrace, engine):
    program = build(TESTPROGS / "threads/parallel.c")
    done = ctrace.record("--engine", engine, "--fuel", "1000", program)
    assert (done.status, done.trace.limit) == (0, "fuel"), done.stderr


def test_no_trap_is_lost_while_sigtrap_is_ignored(build, ctrace, engine):
    """Setting a signal to be ignored again discards it in every thread where it is pending."""
    source = TESTPROGS / "threads/parallel.c"
    done = ctrace.record("--engine", engine, build(source), under=["env", "--ignore-signal=TRAP"])
    assert done.status == 0, done.stderr
    assert len(done.trace.visits(source, line_of(source, "sum += "))) == 1600
