"""Input and output become events of the line that caused them, each byte once."""

import signal

import pytest

from support.ctrace import ENGINES
from support.places import PROGRAMS, line_of

TRANSFERS, PRINTING = PROGRAMS / "transfers.c", PROGRAMS / "printing.c"
OUTPUT, FILE_WRITE, OTHER_WRITE, INPUT, FILE_READ, OTHER_READ, SOCKET, OPEN = *range(6), 9, 10
BUFFERS = ("usual", "unbuffered", "lines", "small")

pytestmark = pytest.mark.parametrize("engine", ENGINES)


@pytest.fixture
def transfers(ctrace, build, engine):
    def record(part, *options, **more):
        done = ctrace.record("-q", "--engine", engine, *options, build(TRANSFERS), part, **more)
        assert done.status == 0, done.stderr
        return done

    return record


@pytest.fixture
def printing(ctrace, build, engine):
    def record(*arguments, **options):
        return ctrace.record("-q", "--engine", engine, build(PRINTING), *arguments, **options)

    return record


def events_of(trace):
    return [(step.line, event) for step in trace.steps for event in step.events]


def assert_events(trace, *wanted):
    """Each is a piece of its source line, then the kind, the metadata and the content."""
    found = [(line, e["kind"], e["metadata"], e["content"]) for line, e in events_of(trace)]
    assert found == [(line_of(TRANSFERS, code), *rest) for code, *rest in wanted]


def test_files_have_their_paths(transfers, workdir):
    data, notes = str(workdir / "sub/data"), str(workdir / "notes")
    assert_events(
        transfers("files").trace,
        ('open("sub"', OPEN, str(workdir / "sub"), ""),
        ("openat(", OPEN, data, ""),
        ('"one', FILE_WRITE, data, "one\\xFF\0!"),
        (" writev(fd, two", FILE_WRITE, data, "abcde"),
        ("pwrite(", FILE_WRITE, data, "ONE"),
        ("pwritev(", FILE_WRITE, data, "abcde"),
        ("pread(", FILE_READ, data, "ONE"),
        ("preadv(", FILE_READ, data, "deabcde"),
        (" readv(", FILE_READ, data, "bcde"),
        (" read(fd,", FILE_READ, data, ""),
        ("sendfile(", OUTPUT, "stdout", "... 3 more bytes"),
        ("fopen(", OPEN, notes, ""),
        ("fclose(", FILE_WRITE, notes, "held back"),
    )


def test_failures_are_marked_and_say_why(transfers, workdir):
    wanted = [
        ('"missing"', OPEN, str(workdir / "missing"), "No such file"),
        ("read(99", OTHER_READ, "descriptor 99", "Bad file descriptor"),
        ("room, 7)", OTHER_READ, "pipe", "temporarily unavailable"),
        ("(char *)8, 1", OTHER_WRITE, "pipe", "Bad address"),
        ('"lost"', OTHER_WRITE, "pipe", "Broken pipe"),
        ("open((char *)8", OPEN, "", "Bad address"),
    ]
    found = events_of(transfers("failures").trace)
    for (line, event), (code, kind, label, reason) in zip(found, wanted, strict=True):
        assert (line, event["kind"], event["metadata"]) == (line_of(TRANSFERS, code), kind, label)
        assert event["failed"] and reason in event["content"]


def test_pipes_and_stderr(transfers):
    assert_events(
        transfers("pipes").trace,
        ('"through"', OTHER_WRITE, "pipe", "through"),
        ("read(ends[0], room, 100)", OTHER_READ, "pipe", "through"),
        ('"oh', OUTPUT, "stderr", "oh\n"),
    )


def test_sockets(transfers):
    assert_events(
        transfers("sockets").trace,
        ('"ping"', SOCKET, "", "ping"),
        ("MSG_TRUNC", SOCKET, "", "pi"),
        ("sendmsg(", SOCKET, "", "abcde"),
        ("recvmsg(", SOCKET, "", "abcde"),
        ("sendmmsg(", SOCKET, "", "abcdeabcde"),
        ("read(pair[1]", SOCKET, "", "abcde"),
    )


def test_stdin(transfers):
    assert_events(
        transfers("stdin", stdin=b"> one\ntwo\n").trace,
        ("read(STDIN", INPUT, "", "> "),
        ("fgets(room, 100", INPUT, "", "one\ntwo\n"),
    )


def kept_and_omitted(trace):
    sizes = []
    for _, event in events_of(trace)[1:]:
        omitted = event.get("omitted", 0)
        mark = f"... {omitted} more bytes" if omitted else ""
        assert event["content"].endswith(mark)
        sizes.append((len(event["content"].removesuffix(mark).encode()), omitted))
    return sizes


@pytest.mark.parametrize(("options", "cap"), [((), 4096), (("--io", "10"), 10), (("--io", "0"), 0)])
def test_long_transfers_are_cut_and_marked(transfers, options, cap):
    done = transfers("large", *options)
    output = (256 * 1024, 300000 - 256 * 1024)
    whole_characters = min(cap, 4095)
    assert kept_and_omitted(done.trace) == [
        *((cap, size - cap) for size in (4096, 10000, 6000)),
        output,
        output,
        (whole_characters, 5000 - whole_characters),
    ]
    assert len(done.stdout) == 300000


def test_a_larger_cap_also_holds_for_output(transfers):
    sizes = kept_and_omitted(transfers("large", "--io", "1M").trace)
    assert sizes == [(size, 0) for size in (4096, 10000, 6000, 300000, 300000, 5000)]


def printed(trace):
    """What each visit to a line has printed."""
    texts = (
        (step.line, "".join(event["content"] for event in step.caused(OUTPUT)))
        for step in trace.steps
        if step.is_visit
    )
    return [(line, text) for line, text in texts if text]


def by_line(*pairs):
    return [(line_of(PRINTING, code), text) for code, text in pairs]


@pytest.mark.parametrize("buffer", BUFFERS)
def test_output_belongs_to_the_line_that_printed_it(printing, buffer):
    done = printing("functions", buffer)
    assert printed(done.trace) == by_line(
        ("apples", "3 apples\n"),
        ("putchar", "c"),
        ('"fputs', "fputs\n"),
        ("fwrite(", "fwrite\n"),
        ("outer", "outer 7\n"),
        ('"inner"', "inner\n"),
        ("putc_unlocked", "u"),
    )
    assert done.trace.output("stdout") == done.stdout.decode()


def many_rows():
    row, text = line_of(PRINTING, '"row'), line_of(PRINTING, "😀")
    for number in range(150):
        yield row, f"row {number} {' ' * number}\n"
        yield text, "é€😀é€😀"
    yield line_of(PRINTING, "%10000d"), f"{1:10000}\n"


@pytest.mark.parametrize("buffer", BUFFERS)
def test_flushes_split_neither_lines_nor_characters(printing, buffer):
    done = printing("many", buffer)
    assert printed(done.trace) == list(many_rows())
    assert done.trace.output("stdout") == done.stdout.decode()


def test_stdout_may_be_a_file(printing, workdir):
    with open(workdir / "output", "wb") as file:
        trace = printing("many", stdout=file).trace
    assert printed(trace) == list(many_rows())
    assert trace.output("stdout") == (workdir / "output").read_text()


def test_printf_and_write_keep_the_order_of_their_lines(printing):
    done = printing("mixed")
    words = ("first ", "direct ", "second ", "error ")
    assert printed(done.trace) == by_line(*((f'"{word}"', word) for word in words))
    assert done.stdout == b"direct first second "


def test_a_child_claims_the_buffer_that_it_inherits_only_by_writing_it(printing):
    done = printing("forks")
    (child,) = done.trace.children.values()
    assert printed(done.trace) == by_line(('"before', "before "), ('"parent', "parent "))
    ((line, text),) = by_line(('"child', "child "))
    assert printed(child) == [(line, text), (line + 1, "before ")]
    assert done.stdout == b"before child before parent "


@pytest.mark.parametrize(
    ("ending", "status"), [("crash", -signal.SIGSEGV), ("abort", -signal.SIGABRT), ("_exit", 0)]
)
def test_output_that_is_never_flushed_is_recorded(printing, ending, status):
    done = printing(ending)
    assert (done.status, done.stdout) == (status, b"")
    assert printed(done.trace) == by_line(("last words", "last words"))


def test_output_outside_the_entry_is_left_out(ctrace, build, engine):
    done = ctrace.record("--engine", engine, "--entry", "seven", build(PRINTING), "functions")
    assert done.trace.output("stdout") == "inner\n"


def test_calls_alone_keep_the_output(ctrace, build, engine):
    done = ctrace.record("--engine", engine, "--calls", build(PRINTING), "functions")
    assert done.trace.output("stdout") == done.stdout.decode()


def test_a_child_says_how_much_it_left_out_of_inherited_output(ctrace, build, engine):
    done = ctrace.record("-q", "--engine", engine, build(PROGRAMS / "large_inheritance.c"))
    (child,) = done.trace.children.values()
    assert [event.get("omitted") for _, event in events_of(child)] == [300000 - 256 * 1024]
