"""An editor, as `ctrace dap` sees one."""

import contextlib
import json
import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from support.asking import marked
from support.places import CTRACE
from support.processes import TIME_LIMIT, started

BRIDGE = Path(__file__).with_name("editor_bridge.mjs")
Message = dict[str, Any]


class Refusal(Exception):
    """An error response."""


class Editor:
    def __init__(self, bridge: "subprocess.Popen[bytes]") -> None:
        self.bridge = bridge
        self.unread: list[Message] = []
        self.requests = 0
        self.thread = 1
        self.capabilities = self.ask(
            "initialize", adapterID="ctrace", pathFormat="path", supportsProgressReporting=True
        )
        self.event("initialized")

    def take(self, is_wanted: Callable[[Message], bool]) -> Message:
        assert self.bridge.stdout
        while not (found := next(filter(is_wanted, self.unread), None)):
            line = self.bridge.stdout.readline()
            assert line, f"the server has gone, after {self.unread}"
            self.unread.append(json.loads(line))
        self.unread.remove(found)
        return found

    def send(self, command: str, **arguments: Any) -> int:
        assert self.bridge.stdin
        self.requests += 1
        request = {"id": self.requests, "command": command, "args": arguments}
        self.bridge.stdin.write(json.dumps(request).encode() + b"\n")
        self.bridge.stdin.flush()
        return self.requests

    def response(self, number: int) -> Any:
        response = self.take(lambda message: message.get("id") == number)
        if "refusal" in response:
            raise Refusal(response["refusal"])
        return response["body"]

    def ask(self, command: str, **arguments: Any) -> Any:
        return self.response(self.send(command, **arguments))

    def event(self, name: str) -> Any:
        return self.take(lambda message: message.get("event") == name).get("body")

    def output(self, category: str) -> str:
        """What has come since the last call."""
        events = [
            message
            for message in self.unread
            if message.get("event") == "output" and message["body"]["category"] == category
        ]
        self.unread = [message for message in self.unread if message not in events]
        return "".join(event["body"]["output"] for event in events)

    def move(self, command: str, **arguments: Any) -> Any:
        self.ask(command, **{"threadId": self.thread, **arguments})
        return self.stop()

    def stop(self) -> Any:
        stop = self.event("stopped")
        self.thread = stop["threadId"]
        return stop

    def launch(self, **arguments: Any) -> Any:
        self.ask("launch", **arguments)
        return self.move("configurationDone")

    def break_at(self, source: Path, *marks: str, **options: str) -> Any:
        points: list[dict[str, Any]] = [{"line": marked(source, mark), **options} for mark in marks]
        body = self.ask("setBreakpoints", source={"path": str(source)}, breakpoints=points)
        return body["breakpoints"]

    def frames(self) -> Any:
        return self.ask("stackTrace", threadId=self.thread)["stackFrames"]

    def line(self) -> Any:
        return self.frames()[0]["line"]

    def evaluate(self, expression: str, frame: int = 0, **options: Any) -> Any:
        frame_id = self.frames()[frame]["id"]
        return self.ask("evaluate", expression=expression, frameId=frame_id, **options)

    def value(self, expression: str) -> Any:
        return self.evaluate(expression)["result"]

    def children(self, parent: Message, **options: Any) -> dict[str, Any]:
        body = self.ask("variables", variablesReference=parent["variablesReference"], **options)
        return {variable["name"]: variable for variable in body["variables"]}

    def scopes(self, frame: int = 0) -> dict[str, Any]:
        body = self.ask("scopes", frameId=self.frames()[frame]["id"])
        return {scope["name"]: scope for scope in body["scopes"]}

    def locals(self, frame: int = 0) -> dict[str, Any]:
        return self.children(self.scopes(frame)["Locals"])


@contextlib.contextmanager
def open_editor(workdir: Path) -> Iterator[Editor]:
    with started(["node", BRIDGE, CTRACE], cwd=workdir, stderr=None) as bridge:
        yield Editor(bridge)
        bridge.communicate(timeout=TIME_LIMIT)
