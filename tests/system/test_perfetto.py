"""The Perfetto export, rule by rule."""

from itertools import pairwise

import pytest

from support.ctrace import Ctrace, assert_mentions
from support.exporting import SAMPLE, export
from support.places import TESTPROGS


@pytest.fixture(scope="module")
def sample(build, tmp_path_factory):
    ctrace = Ctrace(tmp_path_factory.mktemp("perfetto"))
    return ctrace, ctrace.record(build(SAMPLE)).trace


def events_of(ctrace, *words):
    """Checks the rules that hold for every export: fields, nesting and the clock."""
    events = export(ctrace, "perfetto", *words)[0]["traceEvents"]
    assert having(events, "B")
    stacks = {}
    for event in events:
        assert event["ph"] in set("BEMIC") and isinstance(event["name"], str)
        assert type(event["pid"]) is type(event["tid"]) is int
        assert type(event["ts"]) in (int, float)
        assert event["ph"] == "C" or all(isinstance(each, str) for each in event["args"].values())
        if event["ph"] == "B":
            stacks.setdefault(event["tid"], []).append(event["name"])
        elif event["ph"] == "E":
            assert stacks[event["tid"]].pop() == event["name"]
    assert not any(stacks.values())
    assert all(a < b for a, b in pairwise(each["ts"] for each in events if each["ph"] != "M"))
    return events


def having(events, phase, name=None):
    return [each for each in events if each["ph"] == phase and name in (None, each["name"])]


def test_calls_have_their_values_as_text(sample):
    events = events_of(sample[0])
    assert [each["args"]["n"] for each in having(events, "B", "square")] == ["1", "2", "3"]
    assert [each["args"]["return"] for each in having(events, "E", "square")] == ["1", "4", "9"]
    arguments = having(events, "B", "ignore")[0]["args"]
    assert (arguments["big"], arguments["odd"]) == ("18446744073709551615", "NaN")
    assert arguments["text"].startswith('"\\xFFé')
    assert having(events, "E", "ignore")[0]["args"] == {}


def test_names_and_output(sample):
    events = events_of(sample[0])
    names = [(each["name"], each["args"]["name"]) for each in having(events, "M")]
    assert names == [("process_name", "exported"), ("thread_name", "thread 1")]
    output = [each["args"]["content"] for each in having(events, "I", "stdout")]
    assert output == ["total 14\n", "factorial 6\n"]


def test_a_watched_number_is_a_counter(sample):
    events = events_of(sample[0], "--watch", "total", "--watch", "ratio")
    assert [each["args"]["value"] for each in having(events, "C", "total")] == [0, 1, 5, 14]
    assert [each["args"]["value"] for each in having(events, "C", "ratio")] == [1.5]
    _, said = export(sample[0], "perfetto", "--watch", "totl", "--watch", "text")
    assert_mentions(said, "did you mean total", "never a finite number")


def test_the_clock_is_the_step_number(sample):
    ctrace, trace = sample
    entries = [number for number, step in enumerate(trace.steps) if step.is_entry]
    assert [each["ts"] for each in having(events_of(ctrace), "B")] == entries
    assert_mentions(export(ctrace, "perfetto")[1], "counts steps")


def test_two_runs_export_alike(sample, ctrace, build):
    ctrace.record(build(SAMPLE))
    assert events_of(ctrace) == events_of(sample[0])


def test_a_filter(sample):
    events = events_of(sample[0], "--entry", "square")
    assert [each["name"] for each in having(events, "B")] == ["main", *["square"] * 3]


def test_a_crash_among_threads(ctrace, build):
    ctrace.record(build(TESTPROGS / "threads/crash_in_main.c", "-pthread"))
    events = events_of(ctrace)
    (crash,) = having(events, "I", "fatal signal")
    assert crash["tid"] == 1 and "SIGSEGV" in crash["args"]["content"]
    assert crash["ts"] < having(events, "E", "stumble")[0]["ts"]
    assert sorted(each["tid"] for each in having(events, "M", "thread_name")) == [1, 2, 3, 4]


def test_a_long_jump(ctrace, build):
    ctrace.record(build(TESTPROGS / "flow/long_jump.c"))
    endings = [each["args"] for each in having(events_of(ctrace), "E", "descend")]
    assert endings == [{"never returned": "abandoned"}] * 3
