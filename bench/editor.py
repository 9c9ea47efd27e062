"""`ctrace dap` on runs of a hundred million steps, as an editor would use it."""

import json
import statistics
import subprocess
import time
from collections.abc import Callable
from typing import Any

from bench.long_runs import LongRun, long_runs
from bench.recording import CTRACE
from bench.settings import Settings
from bench.timing import print_row

STEPS = 21
NAME_WIDTH = 40


class Client:
    """Speaks the protocol itself, so that only the server is timed."""

    def __init__(self, server: "subprocess.Popen[bytes]") -> None:
        assert server.stdin and server.stdout
        self.requests, self.replies = server.stdin, server.stdout

    def wait_for(self, key: str, value: str) -> Any:
        while True:
            size = int(self.replies.readline().partition(b":")[2])
            self.replies.readline()
            message = json.loads(self.replies.read(size))
            if message.get(key) == value:
                return message

    def ask(self, command: str, **arguments: Any) -> Any:
        request = {"seq": 1, "type": "request", "command": command, "arguments": arguments}
        body = json.dumps(request).encode()
        self.requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.requests.flush()
        response = self.wait_for("command", command)
        if not response["success"]:
            raise SystemExit(f"ctrace dap refused {command}: {response['message']}")
        return response.get("body")

    def move(self, command: str) -> None:
        """Also fetches what an editor shows at a stop."""
        self.ask(command, threadId=1)
        self.wait_for("event", "stopped")
        self.frame = self.ask("stackTrace", threadId=1, levels=20)["stackFrames"][0]["id"]
        scope = self.ask("scopes", frameId=self.frame)["scopes"][0]
        self.ask("variables", variablesReference=scope["variablesReference"])


def print_time(name: str, action: Callable[[], None], count: int = 1) -> None:
    times = []
    for _ in range(count):
        start = time.perf_counter()
        action()
        times.append((time.perf_counter() - start) * 1000)
    print_row([name, f"{statistics.median(times):,.1f}", f"{max(times):,.1f}"], NAME_WIDTH)


def use(client: Client, run: LongRun) -> None:
    def open_trace() -> None:
        client.ask("initialize", adapterID="ctrace")
        client.ask("launch", trace=run.trace, stopOnEntry=True)
        client.move("configurationDone")

    def break_at(*lines: int) -> None:
        points = [{"line": line} for line in lines]
        client.ask("setBreakpoints", source={"path": str(run.source)}, breakpoints=points)

    print_row([f"{run.name}, {run.steps:,} steps", "median ms", "slowest ms"], NAME_WIDTH)
    print_time("open", open_trace)
    print_time("run to the end", lambda: client.move("continue"))
    break_at(run.line)
    print_time("back to a breakpoint", lambda: client.move("reverseContinue"), STEPS)
    break_at()
    watched = client.ask("dataBreakpointInfo", name=run.questions.still, frameId=client.frame)
    print_time("step back", lambda: client.move("stepBack"), STEPS)
    print_time("step into", lambda: client.move("stepIn"), STEPS)
    client.ask("setDataBreakpoints", breakpoints=[{"dataId": watched["dataId"]}])
    print_time("back to an early write", lambda: client.move("reverseContinue"))
    print_time("on from there, past the write", lambda: client.move("continue"), 2)
    client.ask("setDataBreakpoints", breakpoints=[])
    client.move("continue")
    client.ask("setFunctionBreakpoints", breakpoints=[{"name": "main"}])
    print_time("back through the run, to main", lambda: client.move("reverseContinue"))


def moves(settings: Settings) -> None:
    for run in long_runs(settings):
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen([CTRACE, "dap"], **pipes) as server:
            use(Client(server), run)
        print()
