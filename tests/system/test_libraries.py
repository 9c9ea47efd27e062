"""Shared libraries: linked, loaded, closed and reloaded, also by a host that is not recorded."""

import pytest

from support.ctrace import ENGINES
from support.places import PROGRAMS, line_of
from support.transparency import FAST_ENGINES, record_as_alone

PLUGIN, HOST = PROGRAMS / "plugin.c", PROGRAMS / "plugin_host.c"
LIFE_OF_PLUGIN = ["set_up", "scale", "tear_down"]


@pytest.fixture
def plugins(build):
    return {
        name: build(PLUGIN, "-shared", "-fPIC", f"-DFACTOR={factor}")
        for name, factor in (("double", 2), ("triple", 3))
    }


@pytest.fixture
def record_host(build, ctrace, plugins, engine):
    def record_host(orders, *flags):
        words = [plugins.get(word, word) for word in orders.split()]
        done = record_as_alone(ctrace, ["--engine", engine], [build(HOST, *flags), *words])
        assert done.status == 0
        return done

    return record_host


def products(trace):
    visits = trace.visits(PLUGIN, line_of(PLUGIN, "return adjust"))
    return [step.value("product")["i"] for step in visits]


def calls_in_plugin(trace):
    return [call.function for call in trace.calls if call.function in LIFE_OF_PLUGIN]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_linked_library(build, ctrace, plugins, engine):
    program = build(PROGRAMS / "plugin_user.c", str(plugins["double"]))
    trace = record_as_alone(ctrace, ["--engine", engine], [program]).trace
    assert [call.stack for call in trace.calls[1:]] == [
        ["set_up"],
        ["main"],
        ["main", "scale"],
        ["main", "scale", "increment"],
        ["tear_down"],
    ]
    assert products(trace) == [20]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("flags", [[], ["-g0"]], ids=["recorded_host", "bare_host"])
def test_libraries_take_each_others_place(record_host, flags):
    done = record_host("double double triple double", *flags)
    assert "at the same address" in done.stderr
    assert products(done.trace) == [20, 20, 30, 20]
    assert calls_in_plugin(done.trace) == LIFE_OF_PLUGIN * 4


@pytest.mark.parametrize("engine", FAST_ENGINES)
def test_a_library_is_called_from_the_frames_of_its_host(record_host):
    stacks = [call.stack for call in record_host("thread double").trace.calls]
    assert ["main", "use", "set_up"] in stacks
    assert ["main", "use", "scale", "increment"] in stacks


# After enough system calls with nothing to record, ctrace stops watching them.
@pytest.mark.parametrize("engine", FAST_ENGINES)
@pytest.mark.parametrize(
    "orders",
    [
        "calls double calls triple",
        "thread thread calls double calls triple",
        "calls block double calls triple",
        "calls fork double calls triple",
        "thread calls aside double calls aside triple",
    ],
    ids=lambda orders: orders.replace(" ", "_"),
)
def test_a_busy_host_without_debug_information(record_host, orders):
    trace = record_host(orders, "-g0").trace
    assert products(trace) == [20, 30]
    assert calls_in_plugin(trace) == LIFE_OF_PLUGIN * 2
