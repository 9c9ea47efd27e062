"""Choosing C++ and Rust code by name, uncaught exceptions, panics, and builds by cargo."""

import os
import signal

import pytest

from support.ctrace import assert_mentions
from support.places import PROGRAMS, TESTPROGS, line_of
from support.processes import run
from support.trace import FATAL_SIGNAL

UNCAUGHT, PANICS = PROGRAMS / "uncaught.cpp", PROGRAMS / "panics.rs"
NAMES = TESTPROGS / "cpp/names.cpp"


def marked_line(source, mark):
    return line_of(source, f"// {mark}")


def errors(trace):
    """The path, line and text of each."""
    return [
        (step.path, step.line, event["content"])
        for step in trace.steps
        for event in step.events
        if event["kind"] == FATAL_SIGNAL
    ]


def called(trace):
    return [call.function for call in trace.calls if not call.is_made_up]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("count", "shop::Item::count"),
        ("Item::operator<", "shop::Item::operator<"),
        ("Box::as", "shop::Box<std::string>::as<int>"),
        ("main::{lambda#2}", "main::{lambda#2}"),
    ],
)
def test_a_function_is_chosen_by_the_name_that_users_type(ctrace, build, typed, name):
    assert called(ctrace.record("--entry", typed, build(NAMES)).trace) == [name]
    assert_mentions(ctrace.run("show", "--entry", typed).stdout.decode(), name)


def test_a_base_class_is_named_once(ctrace, build):
    ctrace.record(build(TESTPROGS / "cpp/classes.cpp"))
    assert_mentions(ctrace.run("show", "-v").stdout.decode(), "{zoo::Animal: {legs: 4}, lives: 9}")


def test_optimised_initialisers_end_before_main(ctrace, build):
    trace = ctrace.record(build(TESTPROGS / "cpp/around_main.cpp", "-O2")).trace
    stacks = [" > ".join(call.stack) for call in trace.calls]
    assert {"{static_init} > Lamp::Lamp", "main", "Lamp::~Lamp"} <= set(stacks)
    assert stacks.count("{static_init}") == 1


@pytest.mark.parametrize(
    ("how", "what", "mark"),
    [
        ("plain", "std::invalid_argument: too many", "order"),
        ("noexcept", "std::invalid_argument: too many", "order"),
        ("thread", "std::invalid_argument: too many", "order"),
        ("own", "shop::SoldOut: no tea", "own"),
        ("int", "int: 42", "int"),
        ("library", "std::invalid_argument: stoi", "library"),
        ("kept", "std::invalid_argument: caught", "kept"),
    ],
)
@pytest.mark.parametrize(("compiler", "level"), [("gcc", "-O0"), ("clang", "-O2")])
def test_an_uncaught_exception_has_its_type_and_line(
    ctrace, build, compiler, level, how, what, mark
):
    done = ctrace.record(build(UNCAUGHT, level, "-pthread", compiler=compiler), how)
    cause = f"uncaught exception {what}, thrown at uncaught.cpp:{marked_line(UNCAUGHT, mark)}"
    assert done.status == -signal.SIGABRT
    assert f"ctrace: cause: {cause}\n" in done.stderr
    assert done.trace.ends_in_error
    assert errors(done.trace)[-1][2] == f"SIGABRT (Aborted); {cause}"


@pytest.mark.parametrize("how", ["abort", "terminate"])
def test_no_exception_is_blamed_for_another_abort(ctrace, build, how):
    done = ctrace.record(build(UNCAUGHT, "-O0", "-pthread"), how)
    assert errors(done.trace)[-1][2] == "SIGABRT (Aborted)"


@pytest.mark.parametrize("options", ["--fuel 3", "--engine step", "--entry order"])
def test_an_uncaught_exception_is_reported_whatever_is_recorded(ctrace, build, options):
    done = ctrace.record(*options.split(), build(UNCAUGHT, "-O0", "-pthread"), "plain")
    assert_mentions(
        done.stderr, f"too many, thrown at uncaught.cpp:{marked_line(UNCAUGHT, 'order')}"
    )


PANIC_CASES = [
    ("unwrap", "unwrap", "panic: called `Option::unwrap()` on a `None` value"),
    ("expect", "expect", "panic: a number: ParseIntError { kind: InvalidDigit }"),
    ("index", "index", "panic: index out of bounds: the len is 2 but the index is 2"),
    ("overflow", "overflow", "panic: attempt to add with overflow"),
    ("literal", "literal", "panic: out of tea"),
    ("any", "any", "panic"),
    ("thread", "format", "panic: 2 of thread"),
]


@pytest.mark.parametrize(("how", "mark", "text"), PANIC_CASES)
def test_a_panic_is_an_error_on_its_line(ctrace, build, how, mark, text):
    done = ctrace.record(build(PANICS), how)
    line = marked_line(PANICS, mark)
    assert done.status == (0 if how == "thread" else 101)
    assert errors(done.trace) == [(str(PANICS), line, text)]
    assert f"ctrace: panics.rs:{line}: {text}\n" in done.stderr
    assert "dropped 7\n" in done.trace.output("stdout")


@pytest.mark.parametrize("engine", ["probe", "breakpoint", "step"])
def test_the_trace_goes_on_after_a_caught_panic(ctrace, build, engine):
    done = ctrace.record("--engine", engine, build(PANICS), "caught")
    assert [text for _, _, text in errors(done.trace)] == [
        "panic: 2 of first",
        "panic: 2 of second",
    ]
    assert done.trace.output("stdout").endswith("survived\n")
    assert not done.trace.ends_in_error
    assert ctrace.run("check").status == 0


def test_the_summary_names_the_panic_of_the_trace_that_has_the_folder(ctrace, build):
    done = ctrace.record("sh", "-c", '"$0" index; exec "$0" literal', build(PANICS))
    line = marked_line(PANICS, "literal")
    assert errors(done.trace) == [(str(PANICS), line, "panic: out of tea")]
    assert f"ctrace: panics.rs:{line}: panic: out of tea\n" in done.stderr


def test_an_optimised_panic_that_aborts_has_both_errors(ctrace, build):
    done = ctrace.record(build(PANICS, "-O", "-Cpanic=abort"), "index")
    place = (str(PANICS), marked_line(PANICS, "index"))
    assert errors(done.trace) == [(*place, PANIC_CASES[2][2]), (*place, "SIGABRT (Aborted)")]


def write_crate(folder, name, more_manifest, file, code):
    (folder / "src").mkdir(parents=True)
    manifest = f'[package]\nname = "{name}"\nversion = "1.0.0"\nedition = "2021"\n{more_manifest}'
    (folder / "Cargo.toml").write_text(manifest)
    (folder / "src" / file).write_text(code)


def test_a_crate_from_the_registry_is_recorded_only_on_request(ctrace, workdir):
    fetched = workdir / "home/.cargo/registry/src/index-0123456789abcdef/fetched-1.0.0"
    library = "pub fn twice(n: i32) -> i32 {\n    n * 2\n}\n"
    write_crate(fetched, "fetched", "", "lib.rs", library)
    write_crate(workdir / "app/vendor/own", "own", "", "lib.rs", library)
    needs = f'[dependencies]\nfetched.path = "{fetched}"\nown.path = "vendor/own"\n'
    main = 'fn main() {\n    println!("{}", own::twice(fetched::twice(3)));\n}\n'
    write_crate(workdir / "app", "app", needs, "main.rs", main)
    command = ["cargo", "build", "--offline", "--target-dir", "target"]
    built = run(command, cwd=workdir / "app", env=os.environ)
    assert built.status == 0, built.stderr

    program = workdir / "app/target/debug/app"
    done = ctrace.record(program)
    assert (done.stdout, called(done.trace)) == (b"12\n", ["main", "own::twice"])
    assert done.trace.paths[0] == str(workdir / "app/src/main.rs")
    assert called(ctrace.record("--only", "fetched::*", program).trace) == ["fetched::twice"]
