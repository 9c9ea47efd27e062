"""`ctrace dap` with messages that no client library would send, and with a client that goes."""

import json
import os
import select
import signal

import pytest

from support.building import compile_to
from support.places import CTRACE
from support.processes import ENVIRONMENT, TIME_LIMIT, finish, started

ENDLESS = """#include <stdio.h>
#include <unistd.h>
int main(void) {
    FILE *pipe = fopen("started", "w");
    fprintf(pipe, "%d", getpid());
    fclose(pipe);
    for (;;)
        sleep(1);
}
"""


def framed(body):
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def request(command, **arguments):
    message = {"seq": 1, "type": "request", "command": command, "arguments": arguments}
    return framed(json.dumps(message).encode())


def responses(output):
    bodies = [part.partition(b"\r\n\r\n")[2] for part in output.split(b"Content-Length: ")[1:]]
    return [message for message in map(json.loads, bodies) if message["type"] == "response"]


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (framed(b"{no json"), "not JSON"),
        (framed(b"[" * 100000), "not JSON"),
        (framed(b'{"seq": 1, "type": "request", "command": 5}'), "no request"),
        (b"Content-Type: text\r\n\r\n", "Content-Length"),
        (b"Content-Length: -5\r\n\r\n", "Content-Length"),
        (framed(b" " * (20 << 20)), "at most"),
        (request("variables", variablesReference="x"), "before a launch"),
        (request("launch", program="a", args="b c"), "list of strings"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_message_is_refused_and_the_next_is_served(ctrace, message, cause):
    done = ctrace.run("dap", stdin=message + request("initialize"))
    refusal, answer = responses(done.stdout)
    assert (refusal["success"], answer["success"], done.status) == (False, True, 0)
    assert cause in refusal["message"]


@pytest.mark.parametrize("way", ["closes", "disconnects", "signals"])
def test_a_recording_ends_when_the_client_goes(workdir, way):
    (workdir / "a.c").write_text(ENDLESS)
    program, scratch = compile_to(workdir / "a", ["a.c"]), workdir / "scratch"
    scratch.mkdir()
    os.mkfifo(workdir / "started")
    environment = ENVIRONMENT | {"TMPDIR": str(scratch)}
    with started([CTRACE, "dap"], cwd=workdir, env=environment) as server:
        server.stdin.write(request("initialize") + request("launch", program=str(program)))
        server.stdin.flush()
        traced = os.pidfd_open(int((workdir / "started").read_text()))
        if way == "signals":
            server.send_signal(signal.SIGTERM)
        done = finish(server, request("disconnect") if way == "disconnects" else b"")
    has_ended = select.select([traced], [], [], TIME_LIMIT)[0]
    os.close(traced)
    assert (done.status, bool(has_ended), list(scratch.iterdir())) == (0, True, [])
