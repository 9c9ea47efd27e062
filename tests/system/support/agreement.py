"""Whether a trace of the whole way agrees with one made of snapshots, value by value.

The whole way knows more of what is unset, and less of memory that a library owns. Either may know
more of how far a pointer reaches.
"""

from collections.abc import Set
from dataclasses import dataclass, field

from support.schema import parts_of
from support.trace import Json, Step, Trace
from support.values import text_of

IN_DOUBT = ("<not recorded>", "<last seen earlier>")
GONE = ("<freed", "<returned", "<past the end>")
MOST_CONFLICTS = 10


def message_of(value: Json) -> str:
    return str(value.get("msg", ""))


def leaf_count(value: Json) -> int:
    return sum(map(leaf_count, parts_of(value))) or 1


def is_cut(value: Json) -> bool:
    return value["kind"] == "Raw" and "cut" in value


def address_of(value: Json) -> int | None:
    if value["kind"] == "Raw" and str(value["r"]).startswith("0x"):
        return int(value["r"], 16)
    return int(value["address"]) if "address" in value else None


def is_memory_error(event: Json) -> bool:
    return (event["kind"], event["metadata"]) == (11, "memory")


def steps_of(trace: Trace) -> list[Step]:
    """Only the probe finds bad accesses, and repeats a step to report one."""
    return [
        step
        for step in trace.steps
        if not (step.is_repeated and step.events and all(map(is_memory_error, step.events)))
    ]


def outline(step: Step) -> tuple[object, ...]:
    events = [
        (event["kind"], event["metadata"], event["content"].partition("; likely cause: ")[0])
        for event in step.events
        if not is_memory_error(event)
    ]
    return (step.path, step.line, step.call.function, step.is_repeated, events)


@dataclass
class Agreement:
    near: Trace
    whole: Trace
    varies: Set[str] = frozenset()
    conflicts: list[str] = field(default_factory=list)
    values: int = 0  # the numbers, pointers and texts that the snapshots have
    lacking: int = 0  # and the whole way has not
    where: str = ""

    def conflict(self, near: object, whole: object) -> None:
        if len(self.conflicts) < MOST_CONFLICTS:
            self.conflicts.append(f"{self.where}: {str(near)[:200]} against {str(whole)[:200]}")

    def differ(self, near: Json, whole: Json) -> None:
        self.conflict(text_of(self.near, near), text_of(self.whole, whole))

    def compare_targets(self, near: Json, whole: Json) -> None:
        """One of them may have the elements that follow, too."""
        if near.get("is_slice") is False and whole["kind"] not in ("Sequence", "Error"):
            self.lacking += leaf_count(near) - leaf_count(near["elements"][0])
            near = near["elements"][0]
        elif whole["kind"] == "Sequence" and near["kind"] not in ("Sequence", "Error"):
            whole = whole["elements"][0]
        self.compare(near, whole)

    def compare_pointers(self, near: Json, whole: Json) -> None:
        self.values += 1
        if address_of(near) != address_of(whole):
            self.differ(near, whole)
        elif near["kind"] == whole["kind"] == "Reference":
            self.compare_targets(near["dereferenced"], whole["dereferenced"])
        elif near["kind"] == whole["kind"] == "String":
            shorter = min(len(near["text"]), len(whole["text"])) - len("...")
            is_prefix = "cut" in whole and near["text"][:shorter] == whole["text"][:shorter]
            if near["text"] != whole["text"] and not (is_prefix or shorter <= 0):
                self.differ(near, whole)
        elif whole["kind"] == "Reference":
            self.lacking += message_of(whole["dereferenced"]) in IN_DOUBT

    def compare(self, near: Json, whole: Json) -> None:
        marks = (message_of(near), message_of(whole))
        if (
            "<unset>" in marks
            or (is_cut(near) or is_cut(whole))
            and None in (address_of(near), address_of(whole))
        ):
            self.values += leaf_count(near)
        elif str(whole.get("r")).startswith("... ") and near["kind"] != "Raw":
            self.values += leaf_count(near)
            self.lacking += leaf_count(near)
        elif marks[1] in IN_DOUBT or marks[0].startswith(GONE) != marks[1].startswith(GONE):
            self.values += leaf_count(near)
            self.lacking += leaf_count(near) if marks[1] in IN_DOUBT and not marks[0] else 0
        elif near["kind"] == "String" and whole["kind"] == "Reference":
            self.compare(near, whole["dereferenced"])
        elif None not in (address_of(near), address_of(whole)):
            self.compare_pointers(near, whole)
        elif near["kind"] == whole["kind"] and parts_of(near):
            for pair in zip(parts_of(near), parts_of(whole), strict=False):
                self.compare(*pair)
        elif near["kind"] == whole["kind"] == "String" and "cut" in whole:
            self.values += 1
            if not near["text"].startswith(whole["text"].removesuffix("...")):
                self.differ(near, whole)
        else:
            self.values += 1
            if text_of(self.near, near) != text_of(self.whole, whole):
                self.differ(near, whole)

    def compare_variables(self, place: str, near: dict[str, Json], whole: dict[str, Json]) -> None:
        self.where = place
        if list(near) != list(whole):
            self.conflict(list(near), list(whole))
        for name in near.keys() & whole.keys() - self.varies:
            self.where = f"{place}, {name}"
            if near[name].get("at") != whole[name].get("at"):
                self.conflict(near[name].get("at"), whole[name].get("at"))
            self.compare(near[name]["value"], whole[name]["value"])


def agreement_of(near: Trace, whole: Trace, varies: Set[str] = frozenset()) -> Agreement:
    found = Agreement(near, whole, varies)
    steps = (steps_of(near), steps_of(whole))
    for number, (one, other) in enumerate(zip(*steps, strict=False)):
        found.where = place = f"step {number}, line {one.line}"
        if outline(one) != outline(other):
            found.conflict(outline(one), outline(other))
            return found
        found.compare_variables(place, one.variables, other.variables)
    if len(steps[0]) != len(steps[1]):
        found.conflict(f"{len(steps[0])} steps", len(steps[1]))
    for call, same in zip(near.calls, whole.calls, strict=False):
        found.compare_variables(f"a call of {call.function}", call.arguments, same.arguments)
        if call.ending and same.ending:
            found.where = f"the result of {call.function}"
            found.compare(call.ending["return_value"], same.ending["return_value"])
    return found
