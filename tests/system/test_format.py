"""What a trace folder holds besides steps and values."""

from support.places import PROGRAMS, TESTPROGS, line_of
from support.reader import copy_of

GREET = PROGRAMS / "greet.c"


def test_metadata_describes_the_run(ctrace, greet):
    metadata = ctrace.record("--depth", "3", "--engine", "step", greet, "one").trace.metadata
    assert metadata["workdir"] == str(ctrace.workdir)
    assert metadata["program"] == str(greet)
    assert metadata["args"] == ["one"]
    own = metadata["ctrace"]
    assert (own["version"], own["limit"]) == (2, None)
    assert {"depth": 3, "engine": "step", "fuel": 1000000}.items() <= own["options"].items()


def test_step_zero_is_the_entry_of_main(ctrace, greet):
    step = ctrace.record(greet).trace.steps[0]
    assert (step.call.stack, step.line) == (["main"], line_of(GREET, "int main("))
    assert step.value("argc")["i"] == 1


def test_a_call_is_entered_on_its_declaration_line(ctrace, greet):
    steps = ctrace.record(greet).trace.steps
    entries = [step.line for step in steps if step.is_entry and step.call.function == "identify"]
    assert entries == [line_of(GREET, "static long identify(")] * 2


def test_there_is_one_event_on_each_line(ctrace, greet):
    done = ctrace.record(greet)
    lines = (done.folder / "trace.json").read_bytes().splitlines()
    assert sum(line.startswith(b'{"') for line in lines) == len(done.trace.events)


def test_all_sources_are_copied_and_the_main_one_is_first(ctrace, build):
    folder = TESTPROGS / "flow/several_files"
    done = ctrace.record(build(folder))
    assert done.trace.paths[0] == str(folder / "main.c")
    assert sorted(done.trace.paths) == sorted(map(str, folder.iterdir()))
    for source in folder.iterdir():
        assert copy_of(source, done.folder).read_bytes() == source.read_bytes()


def test_types_have_sizes_and_fields_have_offsets(ctrace, greet):
    types = {each["lang_type"]: each for each in ctrace.record(greet).trace.types}
    link = types["struct link"]
    offsets = {field["name"]: field["offset"] for field in link["specific_info"]["fields"]}
    assert offsets == {"mark": 0, "id": 8, "next": 16}
    assert [types[name]["size"] for name in ("struct link", "int[4]", "int")] == [24, 16, 4]


def test_a_variable_has_its_address_when_first_shown_and_not_again(ctrace, build):
    done = ctrace.record(build(PROGRAMS / "addresses.c"))
    steps = [step for step in done.trace.steps if step.call.function == "show"]
    printed = map(int, done.stdout.split()[:3])
    for name, address in zip(("argument", "kept", "local"), printed, strict=True):
        shown = [step.variables[name] for step in steps if name in step.variables]
        assert shown[0]["at"] == address
        assert "at" not in shown[-1]


def test_each_new_frame_gives_its_addresses_again(ctrace, greet):
    visits = ctrace.record(greet).trace.visits(GREET, line_of(GREET, "return id;"))
    assert ["at" in step.variables["id"] for step in visits] == [True, True]


def test_a_reference_has_the_address_of_its_target(ctrace, greet):
    steps = ctrace.record(greet).trace.steps
    first = next(step.variables["first"] for step in steps if "first" in step.variables)
    head = next(step.value("head") for step in steps if "head" in step.variables)
    assert head["address"] == first["at"]
