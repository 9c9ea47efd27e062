"""The manual page and the completions, as man, bash and zsh take them."""

import os
import re
from pathlib import Path

import pytest

from support.ctrace import assert_refused
from support.places import ROOT
from support.processes import ENVIRONMENT, read_until, run, started


def generate(ctrace, kind, name):
    done = ctrace.run("--generate", kind)
    assert (done.status, done.stderr) == (0, "")
    (ctrace.workdir / name).write_bytes(done.stdout)
    return ctrace.workdir / name


def helps(ctrace):
    commands = re.findall(r"^  (\w+) ", ctrace.run("--help").stdout.decode(), re.M)
    assert len(commands) >= 8
    return {name: ctrace.run(name, "--help").stdout.decode() for name in commands}


def test_manual_page_has_all_of_the_help(ctrace):
    page = generate(ctrace, "man", "ctrace.1")
    shown = run(["man", "--warnings=w", "-l", page], env={**ENVIRONMENT, "MANWIDTH": "80"})
    assert (shown.status, shown.stderr) == (0, "")
    text = "".join(shown.stdout.decode().split())
    for name, help_text in helps(ctrace).items():
        for paragraph in help_text.removeprefix("Usage:").replace("\n", "\n\n", 1).split("\n\n"):
            assert "".join(paragraph.split()) in text, (name, paragraph)


def test_help_leads_to_the_manual(ctrace):
    (folder,) = re.findall(r"The manual is in (.*)\.", ctrace.run("--help").stdout.decode())
    assert (ROOT / Path(folder) / "recording.md").exists()


@pytest.mark.parametrize("words", [(), ("fish",), ("man", "bash")])
def test_generate_needs_one_known_file(ctrace, words):
    assert_refused(ctrace.run("--generate", *words), 2, "man|bash|zsh")


SHELLS = {
    "bash": (["bash", "--norc", "-i"], "source ./_ctrace"),
    "zsh": (["zsh", "-f", "-i"], "fpath=($PWD $fpath); autoload compinit; compinit -u -D"),
}
TYPED = {
    "rec\t": "record",
    "--vers\t": "--version",
    "--generate z\t": "--generate zsh",
    "help his\t": "help history",
    "record --engine br\t": "record --engine breakpoint",
    "record --engine=br\t": "record --engine=breakpoint",
    "record -o tr\t": "record -o traces",
    "record --depth tr\t": "record --depth tr",
    "record --depth=1 -q ./pro\t": "record --depth=1 -q ./program",
    "record sha256s\t": "record sha256sum",
    "record -- ./pro\t": "record -- ./program",
    "record ./program inp\t": "record ./program input.txt",
    "record ./program --eng\t": "record ./program --eng",
    "show inp\t": "show inp",
    "show --line a.c:12 tr\t": "show --line a.c:12 traces",
    "show --color=ne\t": "show --color=never",
    "show --color tr\t": "show --color traces",
    "history tr\t": "history tr",
    "history x tr\t": "history x traces",
    "diff traces tr\t": "diff traces traces",
    "export perf\t": "export perfetto",
    "export html -o inp\t": "export html -o input.txt",
    "export -o x html tr\t": "export -o x html traces",
}


def completed(ctrace, shell, lines):
    """What `ctrace` is called with, when each line is typed on a terminal."""
    command, setup = SHELLS[shell]
    keys = [setup, 'ctrace() { echo "$*" >>typed; }', *(f"ctrace {line}" for line in lines)]
    ours, theirs = os.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    environment = {**ENVIRONMENT, "HOME": str(ctrace.workdir)}
    with started(command, cwd=ctrace.workdir, env=environment, **streams):
        for number, line in enumerate(keys):
            os.write(ours, f"{line}\necho done$(({number}))\n".encode())
            read_until(ours, f"done{number}".encode())
    os.close(ours)
    os.close(theirs)
    return [line.rstrip("/=") for line in (ctrace.workdir / "typed").read_text().splitlines()]


@pytest.mark.parametrize("shell", SHELLS)
def test_completions(ctrace, shell):
    generate(ctrace, shell, "_ctrace")
    (ctrace.workdir / "traces").mkdir()
    (ctrace.workdir / "input.txt").touch()
    (ctrace.workdir / "program").touch(0o755)
    expected = dict(TYPED)
    for name, help_text in helps(ctrace).items():
        options = re.findall(r"^  (?:-\w, )?(--[\w-]+)", help_text, re.M)
        for option in options[:1] + options[-1:]:
            if sum(other.startswith(option[:-1]) for other in options) == 1:
                expected[f"{name} {option[:-1]}\t"] = f"{name} {option}"
    assert dict(zip(expected, completed(ctrace, shell, expected), strict=True)) == expected
