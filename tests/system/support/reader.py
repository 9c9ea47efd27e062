"""Reads a trace folder, and refuses whatever CodeTracer would reject, crash on or misplace."""

import os
import re
from pathlib import Path
from typing import Any

from support import schema
from support.schema import InvalidTrace, defined, load_json, require
from support.trace import Call, Json, Step, Trace, as_written

THREAD = re.compile(r"<thread (\d+)>")


class EventReader:
    """Fills in a trace from its events, and enforces their order."""

    def __init__(self, trace: Trace) -> None:
        self.trace = trace
        self.open_calls: list[Call] = []
        self.step_is_bare = False  # only definitions have come since the latest Step
        self.step_is_current = False  # no Return has come since
        self.visit_before: Step | None = None
        self.latest_values: dict[int, Json] = {}  # most are the same again, and need no new check

    def read(self, event: Json) -> None:
        require(isinstance(event, dict) and len(event) == 1, "an event has one key")
        ((kind, body),) = event.items()
        handler = getattr(self, f"on_{kind.lower()}", None)
        if not handler or kind not in (*schema.EVENT_FIELDS, "Path", "VariableName", "Asm"):
            raise InvalidTrace("CodeTracer cannot take this kind of event")
        schema.check_fields(body, schema.EVENT_FIELDS.get(kind, {}))
        handler(body)

    def on_path(self, path: str) -> None:
        parts = path.split("/")
        require(not parts[0] and not {"", ".", ".."} & set(parts[1:]), "the path is not plain")
        require(path not in self.trace.paths, "the path is defined twice")
        self.trace.paths.append(path)

    def on_variablename(self, name: str) -> None:
        require(isinstance(name, str), "a name is a string")
        self.trace.names.append(name)

    def on_function(self, body: Json) -> None:
        defined(self.trace.paths, body["path_id"], "the path")
        self.trace.functions.append(body)

    def on_type(self, body: Json) -> None:
        schema.check_type(body)
        require(self.trace.types or body["kind"] == 30, "type 0 is not None")
        self.trace.types.append(body)

    def on_step(self, body: Json) -> None:
        require(len(self.trace.calls) >= 2, "a Step before the first function's Call")
        require(body["line"] > 0, "lines count from 1")
        call = self.open_calls[-1]
        path = defined(self.trace.paths, body["path_id"], "the path")
        step = Step(path, body["line"], call, body.get("order"))
        self.visit_before = call.latest_visit
        if not self.trace.steps:
            self.make_entry(step, call)
        elif body.get("repeated"):
            self.make_repeat(step, call.latest_visit)
        else:
            call.latest_visit = step
        self.trace.steps.append(step)
        self.step_is_bare, self.step_is_current = not step.is_entry, True

    def make_entry(self, step: Step, call: Call) -> None:
        step.call, step.is_entry, step.variables = call, True, dict(call.arguments)

    def make_repeat(self, step: Step, original: Step | None) -> None:
        step.is_repeated = True
        if original and (original.path, original.line) == (step.path, step.line):
            original.repeats.append(step)

    def on_call(self, body: Json) -> None:
        name = defined(self.trace.functions, body["function_id"], "the function")["name"]
        is_first = not self.trace.calls
        require(is_first == (name == "<toplevel>"), "the first Call, and no other, is <toplevel>")
        require(is_first == (body["function_id"] == 0), "function 0 is <toplevel>")
        caller = self.open_calls[-1] if self.open_calls else None
        thread = caller.thread if caller else 1
        if made_up := THREAD.fullmatch(name):
            require(len(self.open_calls) == 1, "a thread begins inside another")
            thread = int(made_up[1])
        call = Call(name, caller, thread, dict(self.variable(each) for each in body["args"]))
        if caller and len(self.trace.calls) >= 2:
            require(self.step_is_bare, "a Call without a fresh Step before it")
            caller.latest_visit = self.visit_before
            self.make_entry(self.trace.steps[-1], call)
        self.step_is_bare = False
        self.open_calls.append(call)
        self.trace.calls.append(call)

    def on_return(self, body: Json) -> None:
        require(len(self.open_calls) > 1, "a Return without a Call")
        schema.check_value(body["return_value"], self.trace.types)
        self.open_calls.pop().ending = body
        self.step_is_bare = self.step_is_current = False

    def on_value(self, body: Json) -> None:
        step = self.current_step()
        name, variable = self.variable(body)
        require(name not in step.variables, f"{name} has two values in one Step")
        step.variables[name] = variable

    def on_event(self, body: Json) -> None:
        require(body["kind"] in schema.EVENT_KINDS, "CodeTracer cannot show this kind of Event")
        # Once main has returned, there is no line left to repeat for what the C library flushes.
        is_after_main = len(self.open_calls) == 1 and any(
            call.function == "main" and call.ending for call in self.trace.calls
        )
        (self.trace.steps[-1] if is_after_main else self.current_step()).events.append(body)

    def on_asm(self, body: list[Any]) -> None:
        require(isinstance(body, list) and all(isinstance(each, str) for each in body), "not text")
        self.current_step().assembly += body

    def current_step(self) -> Step:
        require(self.step_is_current, "no Step since the last Return")
        self.step_is_bare = False
        return self.trace.steps[-1]

    def variable(self, body: Json) -> tuple[str, Json]:
        schema.check_fields(body, schema.EVENT_FIELDS["Value"])
        if self.latest_values.get(body["variable_id"]) != body["value"]:
            schema.check_value(body["value"], self.trace.types)
            self.latest_values[body["variable_id"]] = body["value"]
        return defined(self.trace.names, body["variable_id"], "the name"), body


def read_events(events: list[Json], metadata: Json) -> Trace:
    trace = Trace(metadata, events)
    reader = EventReader(trace)
    for index, event in enumerate(events):
        try:
            reader.read(event)
        except InvalidTrace as error:
            raise InvalidTrace(f"event {index}: {error}: {str(event)[:300]}") from None
    require(trace.steps, "there is no Step")
    for declared in trace.types:
        for named in schema.types_named_by(declared):
            defined(trace.types, named, f"a type that {declared['lang_type']} names")
    check_order(trace)
    return trace


def check_order(trace: Trace) -> None:
    """Threads follow one another in the file, and `order` says how they were interleaved."""
    latest: dict[int, int] = {}
    for step in trace.steps:
        thread = step.call.thread
        if step.order is None:
            require(thread == 1 or not step.is_visit, "a Step of a later thread has no order")
        else:
            require(step.order >= latest.get(thread, 0), "order runs backwards in a thread")
            latest[thread] = step.order
    orders = [step.order for step in trace.steps if step.is_visit and step.order is not None]
    require(len(orders) == len(set(orders)), "two Steps have the same order")


def copy_of(source: str | Path, folder: Path) -> Path:
    return folder / "files" / as_written(source).lstrip("/")


def check_folder(folder: Path, trace: Trace) -> None:
    require(load_json(folder / "trace_paths.json") == trace.paths, "trace_paths.json differs")
    require(Path(trace.paths[0]).suffix, "path 0 has no extension")
    for name in set(os.listdir(folder)) - {"trace.ct"}:
        misleads = re.fullmatch(r"mcr|version|trace\.bin|.*\.(toml|ct)", name)
        require(not misleads, f"{name} makes the folder look like another kind of trace")
    for path in filter(os.path.isfile, trace.paths):
        require(copy_of(path, folder).is_file(), f"files/ has no copy of {path}")


def read_trace(folder: Path) -> Trace:
    metadata = load_json(folder / "trace_metadata.json")
    schema.check_fields(metadata, {"workdir": str, "program": str, "args": list, "ctrace": dict})
    trace = read_events(load_json(folder / "trace.json"), metadata)
    check_folder(folder, trace)
    trace.children = {child.name: read_trace(child) for child in folder.glob("children/*")}
    return trace
