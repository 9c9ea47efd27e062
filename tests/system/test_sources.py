"""Source files with odd paths or contents, and those that are gone or have changed."""

import os
import time

import pytest

from support.building import COMPILERS, compile_to
from support.ctrace import assert_mentions
from support.processes import run
from support.reader import copy_of
from support.trace import as_written

SOURCE = b"int main(void)\n{\n    int answer = 42;\n    return answer - 42;\n}\n"
RETURN_LINE = 4


def build_at(source, *flags, text=SOURCE, compiler="gcc"):
    source.parent.mkdir(exist_ok=True)
    source.write_bytes(text)
    return compile_to(source.with_suffix(""), [source.name, *flags], compiler)


def assert_recorded(done, source):
    assert done.status == 0, done.stderr
    (step,) = done.trace.visits(source, RETURN_LINE)
    assert step.value("answer")["i"] == 42


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize(
    "name",
    ["two words", 'it\'s "quoted"', "back\\slash", "naïve €", os.fsdecode(b"bad\xff"), "tab\t%s"],
    ids=["space", "quotes", "backslash", "unicode", "not_utf8", "control"],
)
def test_odd_names_of_sources_programs_arguments_and_traces(ctrace, workdir, name, compiler):
    source = workdir / name / f"{name}.c"
    program = build_at(source, compiler=compiler)
    done = ctrace.record(program, name, into=f"{name}.trace")
    assert_recorded(done, source)
    assert done.trace.metadata["program"] == as_written(program)
    assert done.trace.metadata["args"] == [as_written(name)]
    assert copy_of(source, done.folder).read_bytes() == SOURCE


def test_crlf_is_copied_as_it_is(ctrace, workdir):
    source, text = workdir / "dos.c", SOURCE.replace(b"\n", b"\r\n")
    done = ctrace.record(build_at(source, text=text))
    assert_recorded(done, source)
    assert copy_of(source, done.folder).read_bytes() == text


def test_a_crash_report_leaves_out_the_carriage_return(ctrace, workdir):
    text = SOURCE.replace(b"answer - 42", b"*(volatile int *)8").replace(b"\n", b"\r\n")
    done = ctrace.record(build_at(workdir / "dos.c", text=text))
    assert "return *(volatile int *)8;\n" in done.stderr


def test_a_missing_source_is_one_warning(ctrace, workdir):
    source = workdir / "gone.c"
    program = build_at(source)
    source.unlink()
    done = ctrace.record(program)
    assert_recorded(done, source)
    assert sum("gone.c" in line for line in done.messages) == 1, done.stderr


def test_many_missing_sources_get_few_warnings(ctrace, workdir):
    lines = "".join(f'#line 1 "lost{number}.c"\n  total++;\n' for number in range(30))
    source = workdir / "generated.c"
    source.write_text(f"int main(void)\n{{\n  int total = 0;\n{lines}  return 0;\n}}\n")
    assert run(["gcc", "-g", source], cwd=workdir).status == 0
    warnings = [line for line in ctrace.record("./a.out").messages if "warning" in line]
    assert len(warnings) == 9 and "more source files" in warnings[-1]


def test_a_changed_source_is_a_warning(ctrace, workdir):
    source = workdir / "edited.c"
    program = build_at(source)
    assert "edited.c" not in ctrace.record(program).stderr
    source.write_bytes(b"// a new first line\n" + SOURCE)
    os.utime(source, (time.time() + 60,) * 2)
    done = ctrace.record(program)
    assert_recorded(done, source)
    assert_mentions(done.stderr, "edited.c", "changed")


def test_a_source_that_has_become_a_pipe_is_not_waited_for(ctrace, workdir):
    source = workdir / "pipe.c"
    program = build_at(source)
    source.unlink()
    os.mkfifo(source)
    assert_recorded(ctrace.record(program), source)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_a_relative_path_is_made_plain(ctrace, workdir, compiler):
    source = workdir / "up.c"
    source.write_bytes(SOURCE)
    (workdir / "build").mkdir()
    program = compile_to(workdir / "build/up", ["./../up.c"], compiler)
    assert_recorded(ctrace.record(program), source)


@pytest.mark.parametrize("compiler", COMPILERS)
def test_a_path_that_climbs_stays_inside_files(ctrace, workdir, compiler):
    # Joined to files/ as it stands, this path would lead to the original itself.
    source = workdir / "climber.c"
    text = f'#line 1 "{"../" * 40}{str(source)[1:]}"\n'.encode() + SOURCE
    program = build_at(source, text=text, compiler=compiler)
    before = source.stat().st_mtime_ns
    done = ctrace.record(program)
    assert_recorded(done, source)
    assert copy_of(source, done.folder).read_bytes() == text
    assert (source.read_bytes(), source.stat().st_mtime_ns) == (text, before)
