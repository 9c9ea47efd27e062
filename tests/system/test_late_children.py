"""A process that has used up its fuel runs on unwatched, and its later children are recorded."""

import pytest

from support.building import compile_to
from support.ctrace import ENGINES, assert_mentions
from support.expectations import reading
from support.places import PROGRAMS, line_of
from support.transparency import record_as_alone

SOURCE = PROGRAMS / "late_children.c"
FUEL = 100

pytestmark = pytest.mark.parametrize("engine", ENGINES)


@pytest.fixture
def record(build, ctrace, engine):
    def record(way, *options, arguments=()):
        options = ["--engine", engine, "--fuel", str(FUEL), *options]
        done = record_as_alone(ctrace, options, [build(SOURCE, "-pthread"), way, *arguments])
        assert (done.status, len(done.trace.steps), done.trace.limit) == (0, FUEL, "fuel")
        return done

    return record


def squares(done):
    """The stack and the result of each call of square(), in any child."""
    return [
        (step.call.stack, reading(child, step, "area"))
        for child in done.trace.children.values()
        for step in child.visits(SOURCE, line_of(SOURCE, "// squared"))
    ]


FORKED = (["main", "make_children", "make_child", "square"], "49")
STARTED = (["main", "square"], "49")


@pytest.mark.parametrize("call", ["fork exec", "vfork exec", "spawn"])
@pytest.mark.parametrize("caller", ["main", "thread"])
def test_a_child_that_runs_a_program(record, call, caller):
    assert squares(record(f"{call} {caller}")) == [STARTED] * 2


@pytest.mark.parametrize("way", ["fork", "vfork", "again"])
def test_a_child_goes_on_in_the_calls_of_its_parent(record, way):
    assert squares(record(way)) == [FORKED] * 2


def test_a_child_goes_on_in_the_calls_of_a_thread(record):
    assert squares(record("fork thread")) == [(["make_child", "square"], "49")] * 2


def test_each_generation_has_its_own_fuel(record):
    done = record("fork grand")
    assert squares(done) == [FORKED] * 2
    spent = [len(child.steps) for child in done.trace.children.values() if child.limit]
    assert spent == [FUEL] * 2


def test_a_child_shows_memory_as_it_is_now(record):
    (child,) = record("memory").trace.children.values()
    (step,) = child.visits(SOURCE, line_of(SOURCE, "// looked at"))
    shown = [reading(child, step, name) for name in ("later", "reused", "revived", "far", "own")]
    assert shown == ["3", "&4", "&5", "&6", "&[0, 0, 0]"]
    assert [event["content"] for event in step.caused(0)] == ["own 3\n"]
    assert child.output("stdout") == "own 3\ninherited\n"


@pytest.mark.parametrize("call", ["fork", "vfork"])
def test_a_child_keeps_its_handler_and_mask(record, call):
    assert squares(record(f"traps {call}")) == [(["main", "guard_traps", "square"], "49")]


def test_a_child_is_recorded_in_a_library_that_came_after_the_limit(record, workdir):
    source = workdir / "cube.c"
    source.write_text("int cube(int side) {\nreturn side * side * side;\n}\n")
    library = compile_to(workdir / "cube.so", [source, "-shared", "-fPIC"])
    (child,) = record("library", arguments=[library]).trace.children.values()
    assert [reading(child, step, "side") for step in child.visits(source, 2)] == ["3"]


def test_a_filter_that_came_after_the_limit_kills_no_child(record):
    done = record("filter fork exec")
    assert squares(done) == [STARTED] * 2
    assert_mentions(done.stderr, "only from its exec on", "seccomp")


@pytest.mark.parametrize("nth", [[], ["--nth", "1:"]])
def test_a_child_inherits_the_open_call_of_an_entry(record, nth):
    done = record("fork inside", "--entry", "chosen", *nth)
    assert squares(done) == [(["chosen", "make_children", "make_child", "square"], "49")] * 2


def test_a_child_outside_the_entries_is_recorded_only_in_them(record):
    done = record("fork", "--entry", "chosen", "--entry", "square")
    assert squares(done) == [(["square"], "49")] * 2


def test_no_child_is_recorded_once_the_count_of_calls_is_lost(record):
    done = record("fork", "--entry", "chosen", "--entry", "square", "--nth", "1")
    assert not done.trace.children
