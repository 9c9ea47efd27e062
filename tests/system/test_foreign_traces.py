"""Traces of other recorders, which use more of the format than ctrace writes."""

import json

import pytest


def definitions():
    return [
        {"Path": "demo.py"},
        {"Function": {"path_id": 0, "line": 5, "name": "work"}},
        {"Type": {"kind": 7, "lang_type": "int", "specific_info": {"kind": "None"}}},
        {"Variable": "x"},
    ]


def step(line):
    return {"Step": {"path_id": 0, "line": line}}


def number(i):
    return {"kind": "Int", "i": i, "type_id": 0}


def value(content):
    return {"Value": {"variable_id": 0, "value": content}}


def output(text):
    return {"Event": {"kind": 0, "content": text}}


CALL = {"Call": {"function_id": 0, "args": []}}
RETURN = {"Return": {"return_value": number(99)}}


def run_on(ctrace, events, *words):
    (ctrace.folder / "files").mkdir(parents=True)
    (ctrace.folder / "files/demo.py").write_text("".join(f"line_{n}\n" for n in range(1, 10)))
    (ctrace.folder / "trace.json").write_text(json.dumps(definitions() + events))
    (ctrace.folder / "trace_metadata.json").write_text('{"workdir":"/src","program":"demo.py"}')
    done = ctrace.run(*words)
    assert done.status == 0, done
    return done


def shown(ctrace, events):
    return run_on(ctrace, events, "show").stdout.decode()


def exported(ctrace, events):
    """What was read, as ctrace writes it."""
    run_on(ctrace, events, "export", "codetracer", "-o", "again")
    assert ctrace.run("check", "again").status == 0
    return json.loads((ctrace.workdir / "again/trace.json").read_text())


def payloads(events, name):
    return [event[name] for event in events if name in event]


def test_steps_outside_any_call_and_relative_paths(ctrace):
    text = shown(ctrace, [step(1), step(2), step(5), CALL, step(6), RETURN, step(3)])
    assert all(word in text for word in ("<toplevel>", "work", "line_2", "line_6", "99"))


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ({"kind": "Int128", "i": -(2**100)}, str(-(2**100))),
        ({"kind": "Char", "c": "é"}, '"é"'),
        ({"kind": "Float", "f": "2.5"}, "2.5"),
        ({"kind": "Tuple", "elements": [number(41), number(42)]}, "{0: 41, 1: 42}"),
        ({"kind": "Variant", "discriminator": "Some", "contents": number(42)}, "{Some: 42}"),
        ({"kind": "Struct", "field_values": [number(42)]}, "{0: 42}"),
    ],
)
def test_value_kinds(ctrace, content, text):
    events = [step(1), step(2), value({**content, "type_id": 0}), step(3)]
    assert text in run_on(ctrace, events, "history", "x").stdout.decode()


def test_variables_follow_their_places(ctrace):
    cell = {"kind": "Cell", "place": 1}
    events = [
        step(1),
        {"CellValue": {"place": 1, "value": number(10)}},
        {"CellValue": {"place": 3, "value": number(30)}},
        {
            "CompoundValue": {
                "place": 2,
                "value": {"kind": "Sequence", "elements": [cell], "type_id": 0},
            }
        },
        {"VariableCell": {"variable_id": 0, "place": 2}},
        step(2),
        {"AssignCell": {"place": 1, "new_value": number(20)}},
        step(3),
        {"AssignCompoundItem": {"place": 2, "index": 0, "item_place": 3}},
        {"Assignment": {"to": 0, "pass_by": "Value", "from": {"kind": "Simple", "0": 0}}},
        step(4),
        {"DropVariables": [0]},
    ]
    values = payloads(exported(ctrace, events), "Value")
    assert [each["value"]["elements"][0]["i"] for each in values] == [10, 20, 30]


def test_a_place_that_holds_itself_ends(ctrace):
    cell = {"kind": "Cell", "place": 1}
    loop = {"kind": "Sequence", "elements": [cell], "type_id": 0}
    events = [step(1), {"CompoundValue": {"place": 1, "value": loop}}, step(2), value(cell)]
    assert len(payloads(exported(ctrace, events), "Value")) == 1


@pytest.mark.parametrize("drop", ["DropLastStep", {"DropLastStep": None}])
def test_a_dropped_step_is_not_shown(ctrace, drop):
    text = shown(ctrace, [step(2), step(3), drop, step(4)])
    assert ("line_3" in text, "line_4" in text) == (False, True)


def test_values_behind_output_belong_to_the_step(ctrace):
    events = exported(ctrace, [step(2), output("hello"), value(number(42))])
    assert [each["value"]["i"] for each in payloads(events, "Value")] == [42]


def test_output_after_a_return_gets_a_step_in_the_caller(ctrace):
    events = exported(ctrace, [step(2), step(5), CALL, RETURN, output("hello")])
    assert events[-2] == {"Step": {"path_id": 0, "line": 2, "repeated": True}}


def test_switched_threads_keep_their_own_calls(ctrace):
    first, second = {"ThreadSwitch": 1}, {"ThreadSwitch": 77}
    events = [first, step(5), CALL, {"ThreadStart": 77}, second, step(5), CALL, step(7)]
    events += [first, step(6), RETURN, second, step(8), RETURN, {"ThreadExit": 77}]
    steps = payloads(exported(ctrace, events), "Step")
    assert [each["line"] for each in steps] == [5, 6, 5, 5, 7, 8]


def test_unknown_events_get_one_warning(ctrace):
    done = run_on(ctrace, [step(1), {"Novelty": 1}, {"Novelty": 2}, step(2)], "show")
    assert len(done.messages) == 1
    assert "Novelty" in done.stderr
    assert b"line_2" in done.stdout
