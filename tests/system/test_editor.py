"""`ctrace dap`, driven by Microsoft's test client."""

import base64
import random
import shutil

import pytest

from support.asking import ASKING, LEDGER, LONG_RUN, marked, printed, rows
from support.building import compile_to
from support.editor import Refusal, open_editor
from support.places import PROGRAMS

UNSET = "-ftrivial-auto-var-init=uninitialized"


@pytest.fixture
def editor(workdir):
    with open_editor(workdir) as opened:
        yield opened


@pytest.fixture
def ledger(editor, build):
    """Stands at the first step."""
    assert editor.launch(program=str(build(LEDGER, UNSET)), stopOnEntry=True)["reason"] == "entry"
    return editor


def at(mark):
    return marked(LEDGER, mark)


def run_to(editor, mark, source=LEDGER):
    editor.break_at(source, mark)
    assert editor.move("continue")["reason"] == "breakpoint"
    editor.break_at(source)


def lines_after(editor, *commands):
    return [editor.move(command) and editor.line() for command in commands]


def test_steps_in_both_directions(ledger):
    assert ledger.capabilities["supportsStepBack"]
    run_to(ledger, "computes")
    assert lines_after(ledger, "stepIn", "stepOut", "stepIn", "next", "stepBack", "stepBack") == [
        at(mark) for mark in ("doubles", "passes", "keeps", "hands back", "keeps", "passes")
    ]
    assert lines_after(ledger, "next", "stepBack", "stepBack") == [
        at(mark) for mark in ("is empty", "passes", "computes")
    ]


def test_the_ends_of_the_run_are_stops(ledger):
    assert "status 0" in ledger.move("continue")["description"]
    assert "ends here" in ledger.move("next")["description"]
    assert ledger.value("total") == "65"
    assert "starts here" in ledger.move("reverseContinue")["description"]
    assert ledger.value("$step") == "0"
    assert "starts here" in ledger.move("stepBack")["description"]


def test_restart_frame_and_goto(ledger):
    run_to(ledger, "has summed")
    assert ledger.move("restartFrame", frameId=ledger.frames()[0]["id"])["reason"] == "restart"
    assert ledger.line() == at("starts the sum")
    asked = ledger.ask("gotoTargets", source={"path": str(LEDGER)}, line=at("books"))
    targets = {target["label"].partition(",")[0]: target["id"] for target in asked["targets"]}
    assert ledger.move("goto", targetId=targets["first visit"])["reason"] == "goto"
    assert (ledger.line(), ledger.value("amount")) == (at("books"), "11")


def test_breakpoints_are_moved_or_say_why_not(ledger):
    comment, never = ledger.break_at(LEDGER, "This comment has no code.", "never runs")
    assert (comment["verified"], comment["line"]) == (True, at("This comment has no code.") + 1)
    assert (never["verified"], "never ran" in never["message"]) == (False, True)
    (faulty,) = ledger.break_at(LEDGER, "books", condition="amuont > 1")
    assert (faulty["verified"], "did you mean amount" in faulty["message"]) == (False, True)


def test_breakpoints_that_come_before_the_launch(editor, build):
    (pending,) = editor.break_at(LEDGER, "books")
    stop = editor.launch(program=str(build(LEDGER, UNSET)))
    assert editor.event("breakpoint")["breakpoint"]["verified"]
    assert (stop["hitBreakpointIds"], editor.line()) == ([pending["id"]], at("books"))


@pytest.mark.parametrize(
    ("options", "amounts"),
    [
        ({}, [11, 12, 13, 14, 15]),
        ({"condition": "amount % 2 == 0"}, [12, 14]),
        ({"hitCondition": "3"}, [13]),
        ({"hitCondition": ">= 2", "condition": "amount != 12"}, [13, 14, 15]),
    ],
)
def test_line_breakpoints_in_both_directions(ledger, options, amounts):
    ledger.break_at(LEDGER, "books", **options)
    for command, expected in ("continue", amounts), ("reverseContinue", amounts[::-1]):
        seen = []
        while ledger.move(command)["reason"] == "breakpoint":
            seen.append(int(ledger.value("amount")))
        assert seen == expected


def test_function_breakpoints(ledger):
    points = [{"name": "add_entry", "condition": "amount == 14"}, {"name": "nowhere"}]
    states = ledger.ask("setFunctionBreakpoints", breakpoints=points)["breakpoints"]
    assert [state["verified"] for state in states] == [True, False]
    assert ledger.move("continue")["reason"] == "function breakpoint"
    assert (ledger.frames()[0]["name"], ledger.value("amount")) == ("add_entry", "14")
    ledger.move("continue")
    assert ledger.move("reverseContinue")["reason"] == "function breakpoint"


def test_log_points_and_output_come_as_they_are_passed(ledger):
    ledger.output("console")
    ledger.break_at(LEDGER, "keeps", logMessage="got {given + 1}")
    ledger.ask("setFunctionBreakpoints", breakpoints=[{"name": "add_entry", "hitCondition": "1"}])
    ledger.move("continue")
    assert (ledger.output("console"), ledger.output("stdout")) == ("got 12\n", "")
    ledger.move("continue")
    assert ledger.output("stdout") == "FAIL 15\n"


def test_from_a_crash_back_to_the_write(editor, build):
    stop = editor.launch(program=str(build(LEDGER, UNSET)), args=["crash"])
    assert (stop["reason"], editor.line()) == ("exception", at("adds up"))
    info = editor.ask("exceptionInfo", threadId=1)
    assert (info["exceptionId"], "list is NULL" in info["description"]) == ("SIGSEGV", True)
    assert f"ledger.c:{at('cuts')}" in editor.evaluate("why list", context="repl")["result"]

    second = editor.children(editor.locals(frame=1)["list"])["next"]
    offer = editor.ask(
        "dataBreakpointInfo", variablesReference=second["variablesReference"], name="next"
    )
    editor.ask("setDataBreakpoints", breakpoints=[{"dataId": offer["dataId"]}])
    assert editor.move("reverseContinue")["reason"] == "data breakpoint"
    assert (editor.line(), editor.value("entry->next->amount")) == (at("cuts"), "13")
    assert lines_after(editor, "reverseContinue") == [at("links")]
    editor.move("continue")
    assert editor.value("entry->next->amount") == "13"


def test_a_memory_error_is_an_exception_unless_it_is_filtered(editor, workdir):
    (workdir / "a.c").write_text(
        "#include <stdlib.h>\nint main(void) {\nint *p = malloc(8);\np[2] = 1;\nreturn 0;\n}\n"
    )
    stop = editor.launch(program=str(compile_to(workdir / "a", ["a.c"])))
    assert (stop["reason"], editor.line()) == ("exception", 4)
    assert "past the end" in editor.ask("exceptionInfo", threadId=1)["description"]
    editor.ask("setExceptionBreakpoints", filters=["crash"])
    editor.move("continue")
    assert editor.move("reverseContinue")["reason"] == "entry"


def test_a_panic_is_an_exception(editor, workdir):
    (workdir / "a.rs").write_text('fn main() {\nlet n = 1;\nassert!(n == 2, "not two");\n}\n')
    stop = editor.launch(program=str(compile_to(workdir / "a", ["a.rs"], "rustc")))
    assert (stop["reason"], editor.line()) == ("exception", 3)
    assert "not two" in editor.ask("exceptionInfo", threadId=1)["description"]


def test_variables_at_any_depth(ledger):
    run_to(ledger, "sums")
    entry = ledger.locals()["list"]
    for _ in range(4):
        entry = ledger.children(entry)["next"]
    amount = ledger.children(entry, format={"hex": True})["amount"]
    assert (amount["value"], amount["type"]) == ("0xb", "int")
    assert ledger.evaluate(amount["evaluateName"], context="watch")["result"] == "11"

    cells = ledger.children(ledger.scopes()["Globals"])["cells"]
    assert cells["indexedVariables"] == 1000
    page = ledger.children(cells, filter="indexed", start=700, count=2)
    assert {name: cell["value"] for name, cell in page.items()} == {
        "[700]": "490000",
        "[701]": "491401",
    }
    memory = ledger.ask("readMemory", memoryReference=cells["memoryReference"], offset=8, count=8)
    assert base64.b64decode(memory["data"]) == bytes([4, 0, 0, 0, 9, 0, 0, 0])
    assert ledger.evaluate("copy.note", context="hover")["result"] == '"odd"'


def test_results_and_values_that_are_not_there(ledger):
    run_to(ledger, "passes")
    assert ledger.locals()["twice() returned"]["value"] == "8"
    run_to(ledger, "copies")
    copy = ledger.locals()["copy"]
    assert ledger.children(copy)["amount"]["value"] == "<unset>"
    memory = ledger.ask("readMemory", memoryReference=copy["memoryReference"], count=4)
    assert (memory["data"], memory["unreadableBytes"]) == ("", 4)
    run_to(ledger, "ends")
    assert "freed" in ledger.locals()["gone"]["value"]


def test_what_was_only_last_seen_says_so(editor, build):
    editor.launch(program=str(build(LEDGER)), options=["--memory", "near"], stopOnEntry=True)
    run_to(editor, "sums")
    assert "last seen" in editor.value("list->next->next->next->next->amount")


def test_threads(editor, build):
    editor.ask("setFunctionBreakpoints", breakpoints=[{"name": "partner"}])
    editor.launch(program=str(build(PROGRAMS / "shared_counter.c", "-pthread")))
    worker = editor.thread
    threads = [thread["id"] for thread in editor.ask("threads")["threads"]]
    assert worker > 1 and {1, worker} <= set(threads)
    assert editor.ask("stackTrace", threadId=1)["stackFrames"][-1]["name"] == "main"
    editor.ask("setFunctionBreakpoints", breakpoints=[])
    assert editor.move("next")["threadId"] == worker


def test_a_changed_source_is_shown_from_the_trace(editor, ctrace, workdir):
    source = shutil.copy(LEDGER, workdir / "ledger.c")
    ctrace.record(compile_to(workdir / "ledger", [source]))
    source.write_text("// All is different now.\n")
    editor.launch(trace=str(ctrace.folder), stopOnEntry=True)
    copy = editor.frames()[0]["source"]
    content = editor.ask("source", source=copy, sourceReference=copy["sourceReference"])
    assert content["content"] == LEDGER.read_text()
    for asked, is_verified in ({"path": str(source)}, False), (copy, True):
        body = editor.ask("setBreakpoints", source=asked, breakpoints=[{"line": at("books")}])
        assert body["breakpoints"][0]["verified"] == is_verified


def test_a_recording_has_its_arguments_folder_and_environment(editor, workdir):
    (workdir / "a.c").write_text(
        "#include <stdio.h>\n#include <stdlib.h>\n#include <unistd.h>\n"
        'int main(int n, char **v) { printf("%s %s %s", v[1], getenv("A"), getcwd(0, 0)); }\n'
    )
    program = compile_to(workdir / "a", ["a.c"])
    editor.launch(program=str(program), args=["$(x) y"], cwd="/", env={"A": "Content-Length: 1"})
    assert editor.event("progressStart")["progressId"] == editor.event("progressEnd")["progressId"]
    assert editor.output("stdout") == "$(x) y Content-Length: 1 /"


def test_pause_ends_a_long_search(editor, build):
    editor.launch(program=str(build(LONG_RUN)), args=["400000"], stopOnEntry=True)
    last = int(editor.move("continue") and editor.value("$step"))
    editor.break_at(LONG_RUN, "mixes", condition="value == 0 && value == 1")
    moving, pausing = editor.send("reverseContinue", threadId=1), editor.send("pause", threadId=1)
    editor.response(moving), editor.response(pausing)
    assert editor.stop()["reason"] == "pause"
    assert 0 < int(editor.value("$step")) <= last


def test_long_calls_are_stepped_over(editor, build):
    editor.launch(program=str(build(LONG_RUN)), stopOnEntry=True)
    run_to(editor, "first half", LONG_RUN)
    marks = ("writes", "reports", "second half", "reads", "second half")
    assert lines_after(editor, *["next"] * 4, "stepBack") == [marked(LONG_RUN, m) for m in marks]


def test_refusals_leave_the_server_running(editor, workdir, build):
    (workdir / "a.c").write_text("int main(void) { return 0; }\n")
    for arguments, cause in [
        ({"trace": "nowhere"}, "nowhere"),
        ({"program": str(compile_to(workdir / "a", ["a.c", "-g0"]))}, "-g"),
        ({"program": "./missing"}, "missing"),
        ({}, "program"),
    ]:
        with pytest.raises(Refusal, match=cause):
            editor.ask("launch", **arguments)
    editor.launch(program=str(build(LEDGER, UNSET)), stopOnEntry=True)
    stale = editor.scopes()["Locals"]
    editor.move("next")
    for request, cause in [
        (lambda: editor.children(stale), "reference"),
        (lambda: editor.ask("fly"), "fly"),
        (lambda: editor.evaluate("1 +"), "column 4"),
        (lambda: editor.ask("stackTrace", threadId=9), "no thread 9"),
    ]:
        with pytest.raises(Refusal, match=cause):
            request()
    assert editor.value("argc") == "1"


@pytest.mark.parametrize("name", ["ledger.c", "stock.cpp"])
def test_a_random_walk_finds_the_values_of_print(editor, ctrace, build, name):
    ctrace.record(build(ASKING / name))
    editor.launch(trace=str(ctrace.folder), stopOnEntry=True)
    dice, compared = random.Random(18), 0
    for _ in range(40):
        for command in dice.choices(["stepIn", "next", "stepBack"], [5, 2, 2], k=3):
            editor.move(command)
        step = ("--step", editor.value("$step"))
        stack = [(frame["function"], frame["line"]) for frame in rows(ctrace, "stack", *step)]
        assert [(frame["name"], frame["line"]) for frame in editor.frames()] == stack
        depth = dice.randrange(len(stack))
        variables = [v for v in editor.locals(depth).values() if "evaluateName" in v]
        for variable in dice.sample(variables, min(3, len(variables))):
            row = printed(ctrace, variable["name"], *step, "--frame", str(depth))
            assert variable["value"] == row["value"], (variable["name"], step)
            compared += 1
    assert compared > 40
