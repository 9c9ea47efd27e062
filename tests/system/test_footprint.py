"""What ctrace maps, reads and patches makes no difference to the program."""

import os
import re
import shutil

import pytest

from support.ctrace import ENGINES, assert_mentions
from support.places import CTRACE, PROGRAMS
from support.processes import AS_ORDINARY_USER, run
from support.reader import read_trace
from support.transparency import FAST_ENGINES, record_as_alone

# As under ctrace, since the size of the stack depends on it.
NO_ASLR = ["setarch", "--addr-no-randomize"]


@pytest.fixture
def limited(build, workdir):
    """Runs the program alone and recorded, as an ordinary user, and gives the recording."""
    os.chmod(workdir, 0o777)
    program, tracer = (
        shutil.copy(each, workdir) for each in (build(PROGRAMS / "limited.c"), CTRACE)
    )

    def compare(words, *options, under=()):
        start = ["prlimit", f"--memlock={8 << 20}", *AS_ORDINARY_USER]
        command = [*under, program, *words.split()]
        alone = run([*start, *NO_ASLR, *command], cwd=workdir)
        traced = run([*start, tracer, "record", *options, *command], cwd=workdir)
        assert alone.stdout.endswith(b" pieces\n")
        assert (traced.status, traced.stdout) == (0, alone.stdout), traced.stderr
        return read_trace(workdir / "ctrace.data"), traced

    return compare


def functions_in(trace):
    traces = [trace, *trace.children.values()]
    return {call.function for each in traces for call in each.calls}


@pytest.mark.parametrize("engine", FAST_ENGINES)
@pytest.mark.parametrize("words", ["size", "data", "size exec", "size fork", "size data size"])
def test_a_program_has_all_the_room_that_it_allows_itself(limited, engine, words):
    trace, traced = limited(words, "--engine", engine)
    assert trace.limit is None and "say_pieces" in functions_in(trace)
    assert "warning" not in traced.stderr


def test_a_limit_that_a_shell_sets(limited):
    trace, _ = limited("", under=["sh", "-c", 'ulimit -v 20000; exec "$0"'])
    assert "say_pieces" in functions_in(trace)


@pytest.mark.parametrize("words", ["dawdle size", "size dawdle", "dawdle lock", "dawdle size fork"])
@pytest.mark.parametrize("option", ["--fuel=200", "--entry=say_pieces"])
def test_limits_while_little_is_recorded(limited, words, option):
    limited(words, option)


@pytest.mark.parametrize("engine", FAST_ENGINES)
def test_all_memory_can_be_locked(limited, engine):
    trace, _ = limited("lock", "--engine", engine)
    assert trace.limit is None and "say_pieces" in functions_in(trace)


@pytest.mark.parametrize("words", ["", "stack"])
def test_ctrace_makes_way_under_a_limit_that_it_cannot_raise(limited, words):
    limits = ["prlimit", f"--as={100 << 20}", f"--stack={200 << 20}"]
    # ctrace hands the limits to the kernel before a change of user.
    trace, traced = limited(words, under=[*limits, "setpriv", f"--reuid={os.geteuid() or 65534}"])
    assert (trace.limit, trace.ending) == ("memory", {"kind": "exit", "status": 0})
    assert_mentions(traced.stderr, "recording stopped", "ulimit")


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("sharing", ["private", "shared"])
@pytest.mark.parametrize(("flag", "output"), [("-pthread", b"65 66\n"), ("-DASKS", b"0\n")])
def test_following_a_pointer_touches_no_page(ctrace, build, engine, sharing, flag, output):
    program = build(PROGRAMS / "own_faults.c", flag)
    done = record_as_alone(ctrace, ["--engine", engine], [program, sharing])
    if done.status == 77:
        pytest.skip("userfaultfd is forbidden here")
    assert done.stdout == output


@pytest.mark.parametrize("linking", ["-pie", "-static"])
@pytest.mark.parametrize("arguments", [[], ["later"]])
def test_code_that_is_only_mapped_is_not_patched(ctrace, build, linking, arguments):
    library = build(PROGRAMS / "hazards_library.c", "-shared", "-fPIC")
    program = build(PROGRAMS / "maps_code.c", linking)
    for mapped in (library, program):
        assert record_as_alone(ctrace, [], [program, mapped, *arguments]).status == 0


def test_a_program_runs_under_valgrind(ctrace, build, greet):
    guest = build(PROGRAMS / "greet.c", "-gdwarf-4")
    done = record_as_alone(ctrace, [], ["sh", "-c", f"valgrind -q --tool=none {guest} && {greet}"])
    assert done.status == 0
    assert_mentions(done.stderr, f"{guest} is not recorded", "emulator")


@pytest.mark.parametrize("options", [[], ["--last", "1000"]])
def test_each_version_of_a_plugin_shows_its_own_source(ctrace, build, options):
    lines = ["return x + 1;", "return x * 7;", "return x + 1;", "return -x;"]
    sources = [f"int apply(int x)\n{{\n    {line}\n}}\n" for line in lines]
    done = ctrace.record(*options, build(PROGRAMS / "rebuilds.c"), *sources)
    assert done.stdout == b"11\n70\n11\n-10\n"
    shown = ctrace.run("show", "--line", "plug.c:3").stdout.decode()
    assert re.findall(r"return .*;", shown) == lines
