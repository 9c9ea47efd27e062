"""The AppMap export, rule by rule and before AppMap's own validator."""

import json
import shutil

import pytest

from support.attaching import glance, sleeping
from support.building import compile_to
from support.ctrace import assert_mentions
from support.exporting import SAMPLE, export
from support.places import PROGRAMS, ROOT, TESTPROGS, line_of
from support.processes import ENVIRONMENT, read_until, run, started

VALIDATOR = ROOT / "node_modules/@appland/appmap-validate/lib/index.js"
# It takes seconds to start, so one serves all tests: a line in, a line out.
SERVER = """
const { validate } = require(process.argv[1]);
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  try {
    validate(JSON.parse(line));
    console.log("valid");
  } catch (error) {
    console.log(JSON.stringify(error.message));
  }
});
"""


@pytest.fixture(scope="module")
def validate():
    assert VALIDATOR.exists(), "the validator is missing: run scripts/install test"
    environment = {**ENVIRONMENT, "APPMAP_TELEMETRY_DISABLED": "true"}
    with started(["node", "-e", SERVER, VALIDATOR], env=environment) as node:

        def validate(appmap):
            node.stdin.write(json.dumps(appmap).encode() + b"\n")
            node.stdin.flush()
            return read_until(node.stdout.fileno(), b"\n").decode().strip()

        yield validate


def calls_of(appmap):
    """Each call with its return. Checks what the validator lets pass."""
    events = appmap["events"]
    assert events
    assert [event["id"] for event in events] == list(range(1, len(events) + 1))
    listed = [
        (owner["name"], function["name"], function["location"], function["static"])
        for package in appmap["classMap"]
        for owner in package["children"]
        for function in owner["children"]
    ]
    stacks, pairs = {}, []
    for event in events:
        assert not {"elapsed", "timestamp"} & event.keys()
        stack = stacks.setdefault(event["thread_id"], [])
        if event["event"] == "call":
            place = f"{event['path']}:{event['lineno']}"
            function = (event["defined_class"], event["method_id"], place, "receiver" not in event)
            assert listed.count(function) == 1
            stack.append(event)
        else:
            assert event["parent_id"] == stack[-1]["id"]
            pairs.append((stack.pop(), event))
    assert not any(stacks.values())
    return pairs


@pytest.fixture
def accepted(ctrace, validate):
    def accepted(*words):
        appmap, _ = export(ctrace, "appmap", *words)
        assert validate(appmap) == "valid"
        return appmap, calls_of(appmap)

    return accepted


def exceptions(pairs):
    ended = (pair for pair in pairs if "exceptions" in pair[1])
    return [(call["method_id"], ending["exceptions"][0]["class"]) for call, ending in ended]


def test_calls_arguments_and_results(accepted, ctrace, build):
    ctrace.record(build(SAMPLE))
    appmap, pairs = accepted("--name", "my run", "--label", "a", "--label", "b")
    assert appmap["version"] == "1.13.1"
    assert (appmap["metadata"]["name"], appmap["metadata"]["labels"]) == ("my run", ["a", "b"])
    assert "exception" not in appmap["metadata"]
    call, ending = pairs[2]
    assert (call["defined_class"], call["lineno"]) == ("exported", line_of(SAMPLE, "int square("))
    assert call["parameters"] == [{"name": "n", "class": "int", "value": "3"}]
    assert ending["return_value"] == {"class": "int", "value": "9"}
    call, ending = pairs[3]
    text, big, odd = (each["value"] for each in call["parameters"])
    assert (text[:7], big, odd) == ('"\\xFFéé', "18446744073709551615", "NaN")
    assert "return_value" not in ending


def test_the_validator_can_refuse(ctrace, greet, validate):
    ctrace.record(greet)
    appmap, _ = export(ctrace, "appmap")
    assert validate({**appmap, "classMap": []}) != "valid"


def test_a_long_value_is_cut_between_characters(ctrace):
    source = ctrace.workdir / "long.c"
    source.write_text(f'void f(char *s) {{}}\nint main() {{ f("{"x" * 90}{"😀" * 20}"); }}\n')
    ctrace.record(compile_to(ctrace.workdir / "long", [source]))
    appmap, said = export(ctrace, "appmap")
    assert appmap["events"][1]["parameters"][0]["value"] == f'"{"x" * 90}{"😀" * 4}…'
    assert appmap["events"][1]["path"] == "long.c"
    assert_mentions(said, "cut 1 value", "lines, locals")


@pytest.mark.parametrize("source", ["crash_in_main.c", "crash_in_worker.c"])
def test_a_crash_among_threads(accepted, ctrace, build, source):
    done = ctrace.record(build(TESTPROGS / "threads" / source, "-pthread"))
    appmap, pairs = accepted()
    name = done.trace.ending["name"]
    assert exceptions(pairs) == [(each, name) for each in done.trace.steps[-1].call.stack[::-1]]
    assert appmap["metadata"]["exception"]["class"] == name
    assert len({call["thread_id"] for call, _ in pairs}) > 1


def test_a_crash(accepted, ctrace, count):
    ctrace.record(count, "2", "crash")
    appmap, pairs = accepted()
    assert exceptions(pairs) == [("crash", "SIGSEGV"), ("main", "SIGSEGV")]
    assert "0x1230" in appmap["metadata"]["exception"]["message"]


def test_a_long_jump(accepted, ctrace, build):
    ctrace.record(build(TESTPROGS / "flow/long_jump.c"))
    assert exceptions(accepted()[1]) == [("descend", "longjmp")] * 3


def test_an_attach(accepted, ctrace, build):
    with sleeping(build(PROGRAMS / "deadlock.c", "-pthread")) as target:
        assert glance(target.pid, ctrace.folder).status == 0
    _, pairs = accepted()
    names = sorted(call["method_id"] for call, _ in pairs)
    assert (names, exceptions(pairs)) == (["clerk", "clerk", "main", "transfer", "transfer"], [])


def test_a_filter_keeps_the_callers(ctrace, build):
    ctrace.record(build(SAMPLE))
    appmap, said = export(ctrace, "appmap", "--entry", "factorial")
    assert [call["method_id"] for call, _ in calls_of(appmap)] == ["factorial"] * 3 + ["main"]
    assert_mentions(said, "filters left out")


def test_a_large_map_stops_at_the_limit(ctrace):
    source = ctrace.workdir / "many.c"
    source.write_text("void f(int n) {}\nint main() { for (int i = 0; i < 999; i++) f(i); }\n")
    ctrace.record(compile_to(ctrace.workdir / "many", [source]))
    done = ctrace.run("export", "appmap", "--max-size", "20K", "-o", "-")
    assert 10_000 < len(done.stdout) <= 20 * 1024
    assert_mentions(done.stderr, f"last {1000 - len(calls_of(json.loads(done.stdout)))} calls")


@pytest.fixture
def checkout(workdir):
    """A repository with a program in src/, and a way to run git in it."""
    root = workdir / "project"
    shutil.copytree(TESTPROGS / "flow/several_files", root / "src")

    def git(*words):
        identity = ["-c", "user.name=Ann", "-c", "user.email=ann@example.org"]
        done = run(["git", *identity, *words], cwd=root)
        assert done.status == 0, done.stderr
        return done.stdout.decode().strip()

    git("init", "-q", "-b", "feature/one")
    git("add", ".")
    git("commit", "-qm", "Begin")
    return root, git


def git_facts(ctrace, root):
    program = ctrace.workdir / f"{root.name}-program"
    if not program.exists():
        compile_to(program, sorted(root.glob("src/*.c")))
    return ctrace.record(program).trace.metadata["ctrace"].get("git")


def test_the_checkout_names_paths_and_commit(accepted, ctrace, checkout):
    root, git = checkout
    git("remote", "add", "origin", "https://example.org/shapes.git")
    git_facts(ctrace, root)
    appmap, pairs = accepted()
    assert appmap["metadata"]["git"] == {
        "repository": "https://example.org/shapes.git",
        "branch": "feature/one",
        "commit": git("rev-parse", "HEAD"),
        "status": [],
    }
    assert {call["path"] for call, _ in pairs} == {"src/main.c", "src/shapes.c", "src/shapes.h"}
    (package,) = appmap["classMap"]
    assert package["name"] == "src"
    assert [owner["name"] for owner in package["children"]] == ["main", "shapes"]


def test_every_shape_of_checkout(ctrace, checkout):
    root, git = checkout
    commit = git("rev-parse", "HEAD")
    facts = {"root": str(root), "repository": None, "branch": "feature/one", "commit": commit}
    assert git_facts(ctrace, root) == facts
    git("pack-refs", "--all")
    git("remote", "add", "origin", "/srv/first")
    git("remote", "add", "fork", "/srv/a #b")
    git("config", "branch.feature/one.remote", "fork")
    assert git_facts(ctrace, root) == {**facts, "repository": "/srv/a #b"}
    facts["repository"] = "/srv/first"
    linked = ctrace.workdir / "linked"
    git("worktree", "add", "-q", "-b", "two", linked)
    assert git_facts(ctrace, linked) == {**facts, "root": str(linked), "branch": "two"}
    git("checkout", "-q", "--detach")
    assert git_facts(ctrace, root) == {**facts, "branch": None}
    (root / ".git/HEAD").write_text("ref: refs/../../src/main.c\n")
    assert git_facts(ctrace, root) == {**facts, "branch": None, "commit": None}
    shutil.rmtree(root / ".git")
    assert git_facts(ctrace, root) is None


def test_no_credentials_are_recorded(ctrace, checkout):
    root, git = checkout
    for url, recorded in {
        "https://ann:secret@example.org/a.git": "https://example.org/a.git",
        "https://secret@example.org:8443/@team/a": "https://example.org:8443/@team/a",
        "https://ann:se@c/ret@example.org/a": "https://example.org/a",
        "https://example.org/a?token=se@cret": "https://example.org/a",
        "ann@example.org:team/a.git": "example.org:team/a.git",
        "ext::helper --password secret": None,
    }.items():
        git("config", "remote.origin.url", url)
        assert git_facts(ctrace, root)["repository"] == recorded


@pytest.mark.parametrize("compiler", ["gcc", "clang"])
def test_exceptions_have_their_classes_and_objects_their_ids(accepted, ctrace, build, compiler):
    ctrace.record(build(PROGRAMS / "throwing.cpp", compiler=compiler))
    appmap, pairs = accepted()
    assert appmap["metadata"]["language"]["name"] == "c++"
    thrown = {call["method_id"]: end["exceptions"][0] for call, end in pairs if "exceptions" in end}
    assert {name: (each["class"], each["message"]) for name, each in thrown.items()} == {
        "check": ("std::invalid_argument", "negative"),
        "give_up": ("int", "7"),
        "parse": ("std::invalid_argument", "negative"),
    }
    assert thrown["check"]["object_id"] == thrown["parse"]["object_id"]
    assert thrown["check"]["object_id"] != thrown["give_up"]["object_id"]
    second, first = (call["receiver"] for call, _ in pairs if call["method_id"].endswith("count"))
    (parse,) = (call for call, _ in pairs if call["method_id"] == "parse")
    assert second["object_id"] != first["object_id"] == parse["parameters"][0]["object_id"]
