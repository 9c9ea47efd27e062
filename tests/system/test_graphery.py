"""The Graphery export, rule by rule."""

import re

import pytest

from support.ctrace import Ctrace, assert_mentions, assert_refused
from support.exporting import SAMPLE, export
from support.places import PROGRAMS, TESTPROGS, line_of


@pytest.fixture(scope="module")
def sample(build, tmp_path_factory):
    ctrace = Ctrace(tmp_path_factory.mktemp("graphery"))
    return ctrace, ctrace.record(build(SAMPLE)).trace


@pytest.fixture(scope="module")
def records(sample):
    return export(sample[0], "graphery")[0]


def key(function, name):
    return f"{function}\u200b@{name}"


def after(records, text, function, name):
    """The variable in each record of the line with this text."""
    found, variables = [], None
    for record in records:
        variables = record["variables"] or variables
        if record["line"] == line_of(SAMPLE, text):
            found.append(variables[key(function, name)])
    return found


def reprs(values):
    return [value["repr"] for value in values]


def at_the_end(records, name):
    return after(records, "return 0;", "main", name)[0]


def parts(value, enclosing=()):
    """The value and all within it, each with the ids of those around it."""
    yield value, enclosing
    for item in value["repr"] if value["type"] in ("List", "Mapping") else []:
        for inner in item.values() if value["type"] == "Mapping" else [item]:
            yield from parts(inner, (*enclosing, value["python_id"]))


def all_parts(records):
    for record in records:
        for name, value in (record["variables"] or {}).items():
            yield from ((name, *each) for each in parts(value))


def test_each_step_has_one_record(sample, records):
    assert all(each.keys() == {"line", "variables", "accesses", "stdout"} for each in records)
    lines = sorted(step.line for step in sample[1].steps if not step.is_repeated)
    assert sorted(each["line"] for each in records[1:]) == lines


def test_accesses_are_the_values_that_the_line_has_written(records):
    def accesses(text):
        return [each["accesses"] for each in records if each["line"] == line_of(SAMPLE, text)]

    assert len(accesses("total += ")) == 3
    assert accesses("total += ") == [
        [each] for each in after(records, "total += ", "main", "total")
    ]
    assert accesses("return 0;") == [[]]
    assert records[0]["accesses"] == []


def test_the_first_record_lists_every_variable(sample, records):
    names = {key(step.call.function, name) for step in sample[1].steps for name in step.variables}
    assert (records[0]["line"], records[0]["variables"].keys()) == (0, names)
    assert {value["type"] for value in records[0]["variables"].values()} == {"Init"}


def test_a_record_shows_the_state_after_its_line(records):
    assert reprs(after(records, "int result =", "square", "result")) == ["1", "4", "9"]
    assert reprs(after(records, "total += ", "main", "total")) == ["1", "5", "14"]


def test_that_holds_when_a_filter_drops_the_next_step(sample):
    place = f"exported.c:{line_of(SAMPLE, 'total += ')}"
    records, _ = export(sample[0], "graphery", "--line", place)
    assert len(records) == 4
    assert reprs(after(records, "total += ", "main", "total")) == ["1", "5", "14"]


def test_variables_are_all_there_or_null(records):
    listed = [each["variables"] for each in records if each["variables"] is not None]
    assert 1 < len(listed) < len(records)
    assert all(each.keys() == listed[0].keys() for each in listed)
    assert reprs(after(records, "int result =", "main", "total")) == ["0", "1", "5"]


def test_recursion_shows_the_innermost_call(records):
    assert reprs(after(records, "if (n < 2)", "factorial", "n")) == ["3", "2", "1"]
    assert reprs(after(records, "return n * ", "factorial", "n")) == ["2", "3"]


def test_ids_and_colours(records):
    for name, value, _ in all_parts(records):
        assert value.keys() == {"type", "color", "repr", "python_id", "pythonId"}
        assert 0 <= value["python_id"] == value["pythonId"] < 2**53
        assert value["color"] == records[0]["variables"][name]["color"]
        assert re.fullmatch("#[0-9A-F]{6}", value["color"])
    ring = [value for value, _ in parts(at_the_end(records, "ring")) if value["type"] != "Ref"]
    assert len({value["python_id"] for value in ring}) == len(ring) > 1


def test_kinds_of_value(records):
    shown = {name: at_the_end(records, name) for name in ("ratio", "text", "nothing", "unit")}
    assert {name: (value["type"], value["repr"]) for name, value in shown.items()} == {
        "ratio": ("Number", "NaN"),
        "text": ("String", "\\xFF" + "é" * 75),
        "nothing": ("None", "NULL"),
        "unit": ("Object", "INCH"),
    }
    row, ring = at_the_end(records, "row"), at_the_end(records, "ring")
    assert (row["type"], reprs(row["repr"])) == ("List", ["4", "5", "6"])
    assert (ring["type"], reprs(each["key"] for each in ring["repr"])) == (
        "Mapping",
        ["box", "next"],
    )
    assert not {"Node", "Edge"} & {value["type"] for _, value, _ in all_parts(records)}


def test_a_cycle_refers_to_an_enclosing_value(records):
    refs = [(value, ids) for _, value, ids in all_parts(records) if value["type"] == "Ref"]
    assert refs
    assert all(value["python_id"] in ids for value, ids in refs)
    first, second = at_the_end(records, "twice")["repr"]
    assert (first, first["type"]) == (second, "Mapping")
    assert first["repr"][1]["value"]["python_id"] == first["python_id"]
    assert first["python_id"] == at_the_end(records, "ring")["python_id"]


def test_stdout_is_all_output_so_far(records):
    assert [(each["line"], each["stdout"]) for each in records if each["stdout"] is not None] == [
        (line_of(SAMPLE, '"total %d'), "total 14\n"),
        (line_of(SAMPLE, '"factorial %d'), "total 14\nfactorial 6\n"),
    ]


def test_the_steps_are_limited(sample, records):
    few, said = export(sample[0], "graphery", "--records", "4")
    assert len(few) == 5
    assert reprs(after(few, "total += ", "main", "total")) == ["1"]
    assert_mentions(said, f"left out {len(records) - 5} steps", "--records")


def test_one_source_file(ctrace, build):
    trace = ctrace.record(build(TESTPROGS / "flow/several_files")).trace
    for words, name in [((), "/main.c"), (("--source", "shapes.c"), "/shapes.c")]:
        records, said = export(ctrace, "graphery", *words)
        lines = sorted(step.line for step in trace.steps if step.path.endswith(name))
        assert sorted(each["line"] for each in records[1:]) == lines != []
        assert_mentions(said, name, "other files")
    assert_refused(ctrace.run("export", "graphery", "--source", "apes.c"), 2, "apes.c")


def test_one_thread(ctrace, build):
    ctrace.record(build(PROGRAMS / "late_crash.c", "-pthread"), "3", "return", "2")
    first, said = export(ctrace, "graphery")
    second, _ = export(ctrace, "graphery", "--thread", "2")
    assert key("main", "argc") in first[0]["variables"].keys() - second[0]["variables"].keys()
    assert_mentions(said, "other threads")
    assert_refused(ctrace.run("export", "graphery", "--thread", "99"), 2, "thread 99")


def test_the_elements_of_containers_are_known_by_their_own_addresses(ctrace, build):
    ctrace.record(build(PROGRAMS / "elements.cpp"))
    records, _ = export(ctrace, "graphery")
    variables = [each["variables"] for each in records if each["variables"]][-1]
    points, last, ends = (variables[key("main", name)] for name in ("points", "last", "ends"))
    assert points["repr"][1]["pythonId"] == last["pythonId"]
    assert len({pair["value"]["pythonId"] for pair in ends["repr"]}) == 2
    plain = variables[key("main", "plain")]
    assert plain["pythonId"] != plain["repr"][0]["repr"][0]["value"]["pythonId"]
