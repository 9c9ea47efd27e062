"""What the comments in testprogs/memory/ cannot say of the heap: threads, forks, late starts."""

import pytest

from support.attaching import attached, sleeping
from support.ctrace import ENGINES
from support.expectations import reading
from support.places import PROGRAMS, line_of
from support.processes import run
from support.transparency import FAST_ENGINES

USERS, NEW_ARRAYS = PROGRAMS / "heap_users.c", PROGRAMS / "new_arrays.cpp"
EXTREMES = PROGRAMS / "heap_extremes.c"
ONE_ELEMENT = None

fast_engines = pytest.mark.parametrize("engine", FAST_ENGINES)


@pytest.fixture
def users(build):
    return build(USERS, "-pthread")


def looks(trace):
    """For each block that was looked at: the length that it holds, and the one that is shown."""
    found = []
    for step in trace.visits(USERS, line_of(USERS, "// looked at")):
        target = step.value("block")["dereferenced"]
        if target["kind"] == "Int":
            found.append((target["i"], ONE_ELEMENT))
            continue
        *elements, last = target["elements"]
        shown = len(elements) + (int(last["r"].split()[1]) if last["kind"] == "Raw" else 1)
        found.append((elements[0]["i"], shown))
    return found


@pytest.mark.parametrize(
    "way, engine", [("threads", "probe"), ("threads", "breakpoint"), ("interrupted", "probe")]
)
def test_every_live_block_has_its_own_length(ctrace, users, way, engine):
    done = ctrace.record("--engine", engine, "--elements", "4", users, way)
    assert done.status == 0, done.stderr
    found = looks(done.trace)
    assert len(found) == 1199
    assert [pair for pair in found if pair[0] != pair[1]] == []


@fast_engines
def test_a_child_has_a_heap_of_its_own(ctrace, users, engine):
    parent, child = ctrace.record("--engine", engine, users, "forks").trace.family
    assert looks(parent) == looks(child) == [(3, 3)]
    (after,) = child.visits(USERS, line_of(USERS, "the child has freed it"))
    assert reading(child, after, "*shared") == f"<freed at heap_users.c:{after.line - 1}>"


@pytest.mark.parametrize("engine", ENGINES)
def test_blocks_from_outside_an_entry_show_one_element(ctrace, users, engine):
    done = ctrace.record("--engine", engine, "--entry", "visit", users, "visits")
    assert looks(done.trace) == [(4, 4), (4, ONE_ELEMENT)] * 100


@fast_engines
def test_blocks_from_before_an_attach_show_one_element(ctrace, users, workdir, engine):
    with (
        sleeping(users, "waits", cwd=workdir) as target,
        attached(target, ctrace.folder, "--engine", engine) as attachment,
    ):
        assert [target.ask("\n") for _ in range(2)] == ["done", "done"]
        trace = attachment.end().trace
        assert target.ask("\n") == "done"
    assert looks(trace) == [(6, ONE_ELEMENT), (7, 7)]


@fast_engines
@pytest.mark.parametrize("flags", [[], ["-static"]], ids=["dynamic", "static"])
def test_the_allocator_hands_out_the_same_blocks(build, ctrace, engine, flags):
    program = build(USERS, "-pthread", *flags)
    alone = run(["setarch", "-R", program, "addresses"])
    done = ctrace.record("--engine", engine, program, "addresses")
    assert (done.status, done.stdout) == (0, alone.stdout)


def test_the_heap_can_be_ignored(ctrace, users):
    done = ctrace.record("--heap", "ignore", users, "forks")
    assert looks(done.trace) == [(3, ONE_ELEMENT)]


def test_new_arrays_have_their_length(build, ctrace):
    trace = ctrace.record(build(NEW_ARRAYS, compiler="g++")).trace
    first_line = line_of(NEW_ARRAYS, "all are there")
    (before,), (after,) = (trace.visits(NEW_ARRAYS, first_line + n) for n in (0, 2))
    names = ("numbers", "one", "objects")
    assert [reading(trace, before, name) for name in names] == [
        "&[1, 2, 3]",
        "&4",
        "&[{id: 7}, {id: 7}]",
    ]
    assert [reading(trace, after, name) for name in names] == [
        f"&<freed at new_arrays.cpp:{first_line}>",
        "&4",
        f"&<freed at new_arrays.cpp:{first_line + 1}>",
    ]


def target_in_extremes(trace):
    (step,) = trace.visits(EXTREMES, line_of(EXTREMES, "// looked at"))
    return step.value("block")["dereferenced"]


def test_the_table_leaves_a_limited_program_its_memory(build, ctrace):
    command = (build(EXTREMES), "exhausts")
    done = ctrace.record("--calls", *command)
    assert int(done.stdout) > 0.85 * int(run(command).stdout)


def test_a_block_too_large_for_the_table_is_not_called_freed(build, ctrace):
    target = target_in_extremes(ctrace.record("--memory", "near", build(EXTREMES), "covers").trace)
    assert target["kind"] == "Int"
    assert "freed" not in str(target_in_extremes(ctrace.record(build(EXTREMES), "covers").trace))


def test_a_stand_in_for_calloc_alone_is_another_allocator(build, ctrace):
    library = build(PROGRAMS / "padding_calloc.c", "-g0", "-shared", "-fPIC")
    done = ctrace.record("env", f"LD_PRELOAD={library}", build(EXTREMES), "asks")
    assert target_in_extremes(done.trace)["kind"] == "Int"
