"""Programs from other toolchains, and systems that only look like Linux."""

import shutil
import struct

import pytest

from support.attaching import sleeping
from support.building import compile_to
from support.ctrace import OWN_FAILURE, assert_mentions, assert_refused
from support.elf import parts_of
from support.places import PROGRAMS
from support.processes import ENVIRONMENT

LIBRARY = "int help(int n)\n{\n    return n + 1;\n}\n"
MAIN = "int help(int n);\nint main(void)\n{\n    return help(-1);\n}\n"


def functions_of(done):
    return [call.function for call in done.trace.calls[1:]]


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


@pytest.mark.parametrize("name", ["libstdc++.so.6", "libgcc_s.so.1", "libgfortran.so.5"])
def test_a_toolchains_library_is_the_systems_wherever_it_lies(ctrace, workdir, name):
    library = compile_to(workdir / name, [write(workdir / "help.c", LIBRARY), "-shared", "-fPIC"])
    program = compile_to(workdir / "main", [write(workdir / "main.c", MAIN), library])
    assert functions_of(ctrace.record(program)) == ["main"]
    assert functions_of(ctrace.record("--only", "help", program)) == ["help"]


@pytest.mark.parametrize("folder", ["gcc/libstdc++-v3/src", "gcc/libgcc", "sysroot/usr/include"])
def test_so_is_its_code_when_linked_statically(ctrace, workdir, folder):
    sources = [write(workdir / "main.c", MAIN), write(workdir / folder / "help.c", LIBRARY)]
    assert functions_of(ctrace.record(compile_to(workdir / "main", sources))) == ["main"]


def test_compressed_sections_whose_headers_lie_among_the_code(ctrace, workdir):
    """Go's linker puts them there."""
    text = 'const char room[2600] = "ROOM";\nint main(void)\n{\n    return 0;\n}\n'
    flags = ["-gz", "-Wl,-z,noseparate-code"]
    program = compile_to(workdir / "main", [write(workdir / "main.c", text), *flags])
    image = bytearray(program.read_bytes())
    (headers,), room = struct.unpack_from("<Q", image, 0x28), image.index(b"ROOM")
    table = image[headers:]
    image[room : room + len(table)] = table
    struct.pack_into("<Q", image, 0x28, room)
    program.write_bytes(image)
    assert functions_of(ctrace.record(program)) == ["main"]


def test_a_newer_dwarf_is_not_called_damaged(ctrace, greet, workdir):
    image = bytearray(greet.read_bytes())
    image[parts_of(bytes(image))[".debug_info"].offset + 4] = 6
    shutil.copy(greet, workdir / "greet")
    (workdir / "greet").write_bytes(image)
    done = ctrace.record("./greet")
    assert (done.status, done.stdout) == (OWN_FAILURE, b"hello\n")
    assert_mentions(done.stderr, "DWARF 6", "-gdwarf-5")
    assert "damaged" not in done.stderr


def test_go_is_refused_for_its_stacks(ctrace, workdir):
    source = write(workdir / "main.c", "int main(void)\n{\n    return 0;\n}\n")
    program = compile_to(workdir / "main", [source, "-gdwarf-4"])
    image = bytearray(program.read_bytes())
    # The unit's header, the number of its first entry, and its producer come before the language.
    language = parts_of(bytes(image))[".debug_info"].offset + 16
    c_languages, go = (0x0C, 0x1D), 0x16
    assert image[language] in c_languages
    image[language] = go
    program.write_bytes(image)
    done = ctrace.record(program)
    assert done.status == OWN_FAILURE
    assert_mentions(done.stderr, "Go moves its stacks")


def test_a_sandbox_that_reports_a_stop_as_a_death_is_named(ctrace, build, greet):
    library = build(PROGRAMS / "stops_as_deaths.c", "-shared", "-fPIC")
    environment = {**ENVIRONMENT, "LD_PRELOAD": str(library)}
    assert_refused(ctrace.record(greet, env=environment), OWN_FAILURE, "waitid", "gVisor")
    with sleeping(build(PROGRAMS / "obedient.c", "-pthread")) as target:
        done = ctrace.run("attach", str(target.pid), env=environment)
        assert_refused(done, OWN_FAILURE, "waitid", "gVisor")
        assert target.ask("w") == "55"
